package qnet_test

import (
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/qnet"
)

// refStatistics are the sums that the reference simulator keeps for a station.
type refStatistics struct {
	sums     map[[2]string]float64 // by what is counted and by class; the class "" stands for all
	areas    map[string]float64    // integrals over the measured time
	timeWith map[int]float64       // by the number present
	overtime float64               // unlike its area, it includes draining
}

func newRefStatistics() refStatistics {
	return refStatistics{sums: map[[2]string]float64{}, areas: map[string]float64{}, timeWith: map[int]float64{}}
}

// refExits sums up the customers who have left served as one class.
type refExits struct{ count, beforeHorizon, sojourn float64 }

func (s *refStation) count(what string, c *refCustomer, amount float64) {
	if s.r.now >= s.r.warmup {
		s.sums[[2]string{what, ""}] += amount
		s.sums[[2]string{what, c.visitClass.Name}] += amount
	}
}

func (r *reference) recordExit(c *refCustomer) {
	if e := r.exits[c.class.Name]; r.now >= r.warmup {
		e.count, e.sojourn = e.count+1, e.sojourn+r.now-c.entered
		if !r.draining {
			e.beforeHorizon++
		}
	}
}

// advance moves the clock to a time, up to which nothing happens.
func (r *reference) advance(time float64) {
	measured := max(min(time, r.horizon)-max(r.now, r.warmup), 0)
	for _, s := range r.stations {
		working, overtime := len(s.serving), max(s.occupied()-s.servers, 0)
		if s.shares() {
			working, overtime = min(working, s.servers), 0
			for _, c := range s.serving {
				c.remaining -= (time - r.now) * s.speed()
			}
		}
		s.areas["queue"] += measured * float64(len(s.line))
		s.areas["number"] += measured * float64(s.present())
		s.areas["blocked"] += measured * float64(len(s.blocked))
		s.areas["working"] += measured * float64(working)
		s.areas["staff"] += measured * (float64(s.servers) + float64(overtime))
		s.timeWith[min(s.present(), s.NumberUpTo+1)] += measured
		s.overtime += max(time-max(r.now, r.warmup), 0) * float64(overtime)
	}
	r.now = time
}

// over returns a/b, which is missing if b is 0.
func over(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}

// metrics returns every metric that the network could have, except the percentiles and network.deadlock.
func (r *reference) metrics() metrics {
	all, time := metrics{"network.drain_time": max(r.lastDeparture-r.horizon, 0)}, r.horizon-r.warmup
	for name, e := range r.exits {
		all["class."+name+".sojourn"], all["class."+name+".throughput"] = over(e.sojourn, e.count), e.beforeHorizon/time
	}
	for _, s := range r.stations {
		prefix := "station." + s.Name + "."
		s.addVisitMetrics(all, prefix, "")
		for _, c := range r.Classes {
			s.addVisitMetrics(all, prefix+"class."+c.Name+".", c.Name)
		}
		for _, name := range []string{"arrivals", "completions", "preemptions", "interruptions"} {
			all[prefix+name] = s.sums[[2]string{name, ""}]
		}
		for _, name := range []string{"queue", "number", "blocked"} {
			all[prefix+name] = s.areas[name] / time
		}
		for n := range s.NumberUpTo + 1 {
			all[fmt.Sprint(prefix, "number.", n)] = s.timeWith[n] / time
		}
		all[prefix+"number.more"] = s.timeWith[s.NumberUpTo+1] / time
		all[prefix+"throughput"] = s.sums[[2]string{"throughput", ""}] / time
		all[prefix+"overtime"], all[prefix+"unfinished"] = s.overtime, float64(s.present())
		all[prefix+"utilization"] = over(s.areas["working"], s.areas["staff"])
		if s.Servers == qnet.Infinite || slices.Contains(s.Staffing, qnet.Infinite) {
			all[prefix+"utilization"] = math.NaN()
		}
	}
	return all
}

// addVisitMetrics adds the means and shares of the visits of one class, or of all if class is "".
func (s *refStation) addVisitMetrics(all metrics, prefix, class string) {
	sum := func(what string) float64 { return s.sums[[2]string{what, class}] }
	ended := sum("served")
	for _, name := range []string{"loss", "baulk", "renege"} {
		all[prefix+name], ended = over(sum(name), sum("arrivals")), ended+sum(name)
	}
	all[prefix+"wait"], all[prefix+"sojourn"] = over(sum("wait"), sum("served")), over(sum("sojourn"), sum("served"))
	all[prefix+"service_level"] = over(sum("in time"), ended)
}
