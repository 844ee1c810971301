package qnet_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// oneStation returns a network of the station, named a, and an open class with the given times.
func oneStation(s qnet.Station, gap, service, patience random.Distribution) qnet.Network {
	s.Name = "a"
	c := qnet.Class{Name: "c", Arrivals: gap, Enter: qnet.To("a"), Service: times{"a": service}}
	if patience != (random.Distribution{}) {
		c.Patience = times{"a": patience}
	}
	return qnet.Network{Stations: []qnet.Station{s}, Classes: []qnet.Class{c}}
}

// sameInBothModels runs networks of one station and one class by themselves, which gives them the engine's model
// Single, and then beside a larger network, which gives them General. It fails unless the results agree.
func sameInBothModels(t *testing.T, o sim.Options, networks ...qnet.Network) sim.Results {
	t.Helper()
	larger := oneStation(qnet.Station{Servers: 1}, exp(100), fixed(1), random.Distribution{})
	larger.Stations, larger.Drain = append(larger.Stations, qnet.Station{Name: "b", Servers: 1}), networks[0].Drain
	o.Warnings = []string{} // those of the larger network would differ
	single := sameOnAllPaths(t, o, networks...)
	general := sameOnAllPaths(t, o, append(networks, larger)...)
	simtest.Same(t, general[:len(networks)], single)
	return single
}

func TestOneStationHasTheSameResultsInBothModels(t *testing.T) {
	for _, drain := range []bool{false, true} {
		var networks []qnet.Network
		for seed := range uint64(60) {
			m := generator{rand.New(rand.NewPCG(seed, 1))}
			s := qnet.Station{Servers: oneOf(m, 1, 1, 2, 5, qnet.Infinite), Capacity: oneOf(m, 0, 5, 9), WaitTarget: 1}
			if m.IntN(2) == 0 {
				s.Servers, s.Staffing = 0, []int{m.IntN(4), oneOf(m, 0, 1, qnet.Infinite), m.IntN(3)}
			}
			n := oneStation(s, m.time(), m.time(), oneOf(m, random.Distribution{}, m.time()))
			n.Day, n.Drain = []float64{3, 2, 5}, drain
			if c := &n.Classes[0]; m.IntN(2) == 0 {
				c.Batch, c.Pace = random.Poisson(oneOf(m, 1.5, 40)), []float64{0.5, oneOf(m, 0.0, 2), 1}
			}
			networks = append(networks, n)
		}
		t.Run(fmt.Sprint("drain=", drain), func(t *testing.T) {
			sameInBothModels(t, sim.Options{Warmup: 7, Horizon: 60, Replications: 2}, networks...)
		})
	}
}

// Those who have given up stay in a line for a while. Behind a few very patient customers, they far outnumber the limit.
func TestCustomersWhoHaveGivenUpDoNotCountTowardsTheLimit(t *testing.T) {
	patience := random.Discrete([]float64{1, 200, 1500}, []float64{90, 9, 1})
	n := oneStation(qnet.Station{Staffing: []int{0, 2}}, exp(0.2), exp(1), patience)
	n.Day = []float64{1000, 50}
	for _, limit := range []int{256, 0} {
		r := sameInBothModels(t, sim.Options{Horizon: 2100, Replications: 3, Limit: limit}, n)[0]
		if queue := simtest.Metric(t, r, "station.a.queue").Mean; queue < 100 {
			t.Errorf("the mean queue is %v, which is too far from the limit", queue)
		}
	}
}

// The records of ended services stay for a while too.
func TestEndedServicesDoNotCountTowardsTheLimit(t *testing.T) {
	n := oneStation(qnet.Station{Staffing: []int{250, 190}, ShiftEnd: qnet.Resume}, fixed(1), fixed(200), random.Distribution{})
	n.Day = []float64{1000, 10}
	r := sameOnAllPaths(t, sim.Options{Horizon: 1010, Replications: 2, Limit: 256}, n)[0]
	if got := simtest.Metric(t, r, "station.a.interruptions").Mean; got != 9 { // of 200 services, one ends at that instant
		t.Errorf("%v services were interrupted, want 9", got)
	}
}

func TestBothModelsStopAtTheLimit(t *testing.T) {
	single := oneStation(qnet.Station{Servers: 1}, fixed(1), fixed(1000), random.Distribution{})
	general := oneStation(qnet.Station{Servers: 1, Discipline: qnet.LIFO}, fixed(1), fixed(1000), random.Distribution{})
	for _, n := range []qnet.Network{single, general} {
		_, err := qnet.Run(t.Context(), n, sim.Options{Horizon: 300.5, Replications: 2, Limit: 300})
		testkit.Must(t, err)
		_, err = qnet.Run(t.Context(), n, sim.Options{Horizon: 301.5, Replications: 2, Limit: 300})
		if want := `past its limit of 300 customers, and 300 of them are at station "a"`; err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
