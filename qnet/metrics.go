package qnet

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// Metrics returns the names of what a run of the network measures, or nil unless it is valid.
func (n Network) Metrics() []string {
	g, err := n.graph()
	if err != nil {
		return nil
	}
	return newModel(g, 1).plan.metrics
}

// A metric's name is in three parts, which are joined only once.
type metric struct {
	kind, of, name string
	value          float64
	histogram      *sim.Histogram
}

func (m *model) nameMetrics() (names []string) {
	m.eachMetric(new(sim.Sim), func(x metric) { names = append(names, x.kind+x.of+x.name) })
	return names
}

func (m *model) Report(s *sim.Sim, r *sim.Report) {
	names := m.plan.metrics
	m.eachMetric(s, func(x metric) {
		if x.histogram != nil {
			r.AddHistogram(names[0], x.histogram)
		} else {
			r.Add(names[0], x.value)
		}
		names = names[1:]
	})
}

func (m *model) eachMetric(s *sim.Sim, visit func(metric)) {
	p := m.plan
	for at, station := range p.stations {
		visit(metric{kind: "station.", of: station.name, name: ".wait", histogram: &m.stations[at].waits})
		m.measure(s, at, func(name string, value float64) {
			visit(metric{kind: "station.", of: station.name, name: name, value: value})
		})
	}
	for _, class := range p.listed {
		left := &m.classes[class].left
		visit(metric{kind: "class.", of: p.classes[class], name: ".sojourn", value: ratio(left.sojourn.Total(), left.count.Total())})
		visit(metric{kind: "class.", of: p.classes[class], name: ".throughput", value: ratio(left.count.Total(), s.Measured())})
	}
	if p.mayDeadlock {
		deadlock := metric{name: "network.deadlock"}
		if m.deadlocked() {
			deadlock.value = 1
		}
		visit(deadlock)
	}
}

// measure gives a station's metrics, but for its wait.
func (m *model) measure(s *sim.Sim, at int, give func(name string, value float64)) {
	st, about := &m.stations[at], m.plan.stations[at]
	l, time := st.load, s.Measured()
	l.catchUp(s)
	queue, occupied := ratio(l.queueArea.Total(), time), ratio(l.busyArea.Total(), time)
	visits, arrivals := float64(st.waits.Tally().Count()), st.arrivals.Total()
	completions, lost, gaveUp := visits+st.finished.Total(), st.lost.Total(), st.gaveUp.Total()
	staff := st.servers
	switch {
	case st.shifts.end > 0:
		staff = st.staff.Mean(s) + st.overtime.Mean(s)
	case staff == Infinite:
		staff = 0
	}

	for _, p := range m.plan.percentiles {
		give(p.name, st.waits.Quantile(p.share))
	}
	give(".service_level", ratio(st.served.inTime.Total(), visits+lost+gaveUp))
	give(".sojourn", ratio(st.served.sojourn.Total(), visits))
	give(".queue", queue)
	give(".number", queue+occupied)
	give(".utilization", min(ratio(positive(occupied-st.blocked.Mean(s)), staff), 1)) // only rounding takes it further
	give(".throughput", ratio(completions, time))
	give(".loss", ratio(lost, arrivals))
	give(".renege", ratio(gaveUp, arrivals))
	give(".arrivals", arrivals)
	give(".completions", completions)
	if about.mayBeBlocked {
		give(".blocked", st.blocked.Mean(s))
	}
	if about.preempts {
		give(".preemptions", st.preemptions.Total())
	}
	if st.shifts.end > 0 {
		give(".overtime", st.overtime.Mean(s)*time)
	}
}

// ratio is missing where there is nothing to divide by.
func ratio(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}
