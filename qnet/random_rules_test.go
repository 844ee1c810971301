package qnet_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/sim"
)

func TestAllRulesAgreeWithTheReference(t *testing.T) {
	t.Parallel()
	t.Run("coinciding events", func(t *testing.T) { compareWithReference(t, generator.coincidingNetwork) })
	t.Run("coinciding events under sharing", func(t *testing.T) { compareWithReference(t, generator.coincidingSharedStation) })
	t.Run("irregular times", func(t *testing.T) { compareWithReference(t, generator.irregularNetwork) })
}

func TestANetworkWithAllRulesKeepsItsBounds(t *testing.T) {
	all := randomNetworksWithAllRules(false)
	for i, r := range sameOnAllPaths(t, sim.Options{Warmup: 7, Horizon: 100, Replications: 2, Antithetic: true}, all...) {
		for _, s := range all[i].Stations {
			get := func(metric string) float64 { return value(r, "station", s.Name, metric) }
			check := func(bound string, holds bool) {
				if !holds {
					t.Errorf("network %d, %+v: want %s:\n%v", i, s, bound, r)
				}
			}
			check("no more waiting and blocked than present", get("queue") >= 0 && get("queue")+get("blocked") <= get("number")+1e-9)
			check("no more present than fit", s.Capacity == 0 || get("number") <= float64(s.Capacity)+1e-9)
			check("no wait longer than its visit", get("wait") <= get("sojourn")+1e-9)
			check("shares of at most 1", get("loss")+get("baulk") <= 1+1e-9 && get("utilization") <= 1)
			if s.Discipline == qnet.ProcessorSharing {
				check("no wait and no overtime", get("wait")+get("queue")+get("renege")+get("overtime") == 0)
			} else if s.Servers > 0 {
				check("no more in service than servers", get("number")-get("queue") <= float64(s.Servers)+1e-9)
			}
			if s.NumberUpTo > 0 {
				total, leastMean := get("number.more"), float64(s.NumberUpTo+1)*get("number.more")
				for n := range s.NumberUpTo + 1 {
					share := get(fmt.Sprint("number.", n))
					total, leastMean = total+share, leastMean+float64(n)*share
				}
				check("a distribution that sums to 1", isNear(total, 1))
				check("a distribution with the right mean", isNear(leastMean, get("number")) || get("number.more") > 0 && leastMean < get("number"))
			}
		}
		for _, name := range all[i].Impossible() {
			if m, err := r.Metric(name); err == nil && m.Mean > 1e-12 {
				t.Errorf("network %d: %s cannot be positive, and is %v", i, name, m.Mean)
			}
		}
	}
}

// Once a network has emptied, every customer is accounted for, and Little's law holds exactly.
func TestEveryCustomerIsAccountedForUnderAllRules(t *testing.T) {
	const horizon = 1e5
	all := randomNetworksWithAllRules(true)
	for i, r := range sameOnAllPaths(t, sim.Options{Horizon: horizon, Replications: 1}, all...) {
		for _, s := range all[i].Stations {
			get := func(metric string) float64 { return value(r, "station", s.Name, metric) }
			check := func(law string, a, b float64) {
				if math.Abs(a-b) > 1e-9*(1+a) {
					t.Errorf("network %d, station %s: %s is %v one way and %v the other", i, s.Name, law, a, b)
				}
			}
			check("the number left", get("unfinished"), 0)
			check("the number served", get("completions"), get("arrivals")*(1-get("loss")-get("baulk")-get("renege")))
			if get("renege") == 0 {
				check("the time present", get("number")*horizon, get("sojourn")*get("completions"))
				check("the time waited", get("queue")*horizon, get("wait")*get("completions"))
			}
		}
	}
}

// Every station has room for three customers, so nobody waits outside.
func TestClosedCustomersSurviveAllRules(t *testing.T) {
	var all []qnet.Network
	for _, n := range randomNetworksWithAllRules(false) {
		for i, c := range n.Classes {
			n.Classes[i] = qnet.Class{
				Name: c.Name, Priority: c.Priority, Population: 1, Enter: n.Classes[0].Enter, Service: c.Service, Patience: c.Patience, Route: c.Route,
				Baulk: c.Baulk, OnLoss: c.OnLoss, OnBaulk: c.OnBaulk, OnRenege: c.OnRenege,
				Sequences: qnet.Sequences{Service: c.Sequences.Service, Patience: c.Sequences.Patience},
			}
		}
		if !circlesAtOneInstant(n) {
			all = append(all, n)
		}
	}
	for i, r := range sameOnAllPaths(t, sim.Options{Horizon: 100, Replications: 1}, all...) {
		present := 0.0
		for _, s := range all[i].Stations {
			present += value(r, "station", s.Name, "number")
		}
		if !isNear(present, float64(len(all[i].Classes))) {
			t.Errorf("network %d has %v of its %d customers:\n%v", i, present, len(all[i].Classes), r)
		}
	}
}

func TestOptionalMetricsChangeNoOthers(t *testing.T) {
	all := randomNetworksWithAllRules(false)[:24]
	o := sim.Options{Warmup: 7, Horizon: 60, Replications: 2}
	detailed := sameOnAllPaths(t, o, all...)
	for _, n := range all {
		for i := range n.Stations {
			n.Stations[i].ByClass, n.Stations[i].NumberUpTo = false, 0
		}
	}
	for i, r := range sameOnAllPaths(t, o, all...) {
		for _, m := range r.Metrics {
			if other, err := detailed[i].Metric(m.Name); err != nil || !slices.EqualFunc(m.Values, other.Values, isNear) {
				t.Errorf("network %d: %s is %v, and with the optional metrics %v (%v)", i, m.Name, m.Values, other.Values, err)
			}
		}
	}
}
