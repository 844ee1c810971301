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
	return newModel(g, sim.Options{Limit: 1}).plan.metrics
}

// A metric is a figure of one replication. Its name is in three parts, which are joined only once.
type metric struct {
	kind, of, name string
	form           form
	value, base    float64
	histogram      *sim.Histogram
	unfinished     sim.Unfinished
	exact          bool // it cannot have another value
}

// A form says which method of sim.Report takes a metric.
type form int

const (
	plain form = iota
	count
	timeAverage
	weighted // by its base
	perBase  // its value is a sum, to be divided by its base
	share    // of its base
	meanOfHistogram
	quantile // its base is the probability
	leftAtEnd
)

func (m *model) nameMetrics() (names []string) {
	m.eachMetric(new(sim.Sim), func(x *metric) { names = append(names, x.kind+x.of+x.name) })
	return names
}

func (m *model) Report(s *sim.Sim, r *sim.Report) {
	r.MarkPure()
	names := m.plan.metrics
	m.eachMetric(s, func(x *metric) {
		if x.form == timeAverage && m.plan.drains { // it covers the same time in every replication, which Measured is not
			x.form = plain
		}
		if x.addTo(r, names[0]); x.exact || m.plan.deterministic {
			r.MarkExact()
		}
		names = names[1:]
	})
}

func (x *metric) addTo(r *sim.Report, name string) {
	switch x.form {
	case plain:
		r.Add(name, x.value)
	case count:
		r.AddCount(name, x.value)
	case timeAverage:
		r.AddTimeAverage(name, x.value)
	case weighted:
		r.AddMean(name, x.value, x.base)
	case perBase:
		r.AddRatio(name, x.value, x.base)
	case share:
		r.AddShare(name, x.value, x.base)
	case meanOfHistogram:
		r.AddHistogram(name, x.histogram)
	case quantile:
		r.AddQuantile(name, x.histogram, x.base)
	case leftAtEnd:
		r.AddUnfinished(name, x.unfinished)
	}
}

// eachMetric lends visit the metrics in their order.
func (m *model) eachMetric(s *sim.Sim, visit func(*metric)) {
	p := m.plan
	var (
		x        metric
		kind, of string
	)
	give := func(name string, f form, value, base float64, exact bool) {
		x.kind, x.of, x.name, x.form, x.value, x.base, x.exact = kind, of, name, f, value, base, exact
		visit(&x)
	}
	for at := range p.stations {
		kind, of, x.histogram = "station.", p.stations[at].name, &m.stations[at].waits
		m.measure(s, at, give)
	}
	for _, i := range p.listed {
		c := &m.classes[i]
		throughput := c.throughput(s)
		if m.closed {
			throughput = m.classRates[i]
		}
		kind, of = "class.", p.classes[i]
		give(".sojourn", perBase, c.left.sojourn.Total(), c.left.count.Total(), false)
		give(".throughput", timeAverage, throughput, 0, p.neverLeaves[i])
	}
	if kind, of = "network", ""; p.mayDeadlock {
		deadlock := 0.0
		if m.deadlocked() {
			deadlock = 1
		}
		give(".deadlock", plain, deadlock, 0, false)
	}
	if p.drains {
		give(".drain_time", plain, m.drainTime(), 0, false)
	}
	for at := range p.stations {
		kind, of, x.unfinished = "station.", p.stations[at].name, m.unfinished(at)
		give(".unfinished", leftAtEnd, 0, 0, !p.stations[at].may.remain)
	}
}

// measure gives a station's metrics, but for its unfinished customers.
func (m *model) measure(s *sim.Sim, at int, give func(name string, f form, value, base float64, exact bool)) {
	st, about := &m.stations[at], &m.plan.stations[at]
	a, may := st.averages(s), about.may
	if m.closed {
		a = m.stationAverages[at]
	}
	visits, arrivals := float64(st.waits.Tally().Count()), st.arrivals.Total()
	lost, gaveUp := st.lost.Total(), st.gaveUp.Total()
	utilization := min(ratio(positive(a.occupied-a.blocked), a.staff), 1) // only rounding takes it further

	give(".wait", meanOfHistogram, 0, 0, !may.wait)
	for _, p := range m.plan.percentiles {
		give(p.name, quantile, 0, p.share, !may.wait)
	}
	give(".service_level", share, st.served.inTime.Total(), visits+lost+gaveUp, !may.wait && !may.lose)
	give(".sojourn", perBase, st.served.sojourn.Total(), visits, !may.stay)
	give(".queue", timeAverage, a.queue, 0, !may.wait)
	give(".number", timeAverage, a.queue+a.occupied, 0, !may.stay)
	give(".utilization", weighted, utilization, positive(a.staff*a.time), !may.work)
	give(".throughput", timeAverage, a.throughput, 0, !may.serve)
	give(".loss", share, lost, arrivals, !may.lose)
	give(".renege", share, gaveUp, arrivals, !may.renege)
	give(".arrivals", count, arrivals, 0, !may.arrive)
	give(".completions", count, st.completions(), 0, !may.serve)
	if about.mayBeBlocked {
		give(".blocked", timeAverage, a.blocked, 0, false)
	}
	if about.preempts {
		give(".preemptions", count, st.preemptions.Total(), 0, !may.preempt)
	}
	if st.shifts.end > 0 {
		give(".overtime", count, st.overtime.Mean(s)*s.Measured(), 0, !may.overrun)
	}
}

func (m *model) unfinished(at int) sim.Unfinished {
	st := &m.stations[at]
	u := sim.Unfinished{Left: st.waiting + st.busy, Arrivals: st.arrivals.Total(), Advice: "set run.drain = true to serve them, or use a longer horizon"}
	departures := float64(st.waits.Tally().Count()) + st.lost.Total() + st.gaveUp.Total()
	if u.CarriedIn = u.Left + departures - u.Arrivals; m.plan.drains {
		u.CarriedIn, u.Strict = 0, true
		u.Advice = "the network could not be drained: look for a station without servers, a deadlock, or loops or shifts that pass the limit on its events"
	}
	return u
}

// averages are a station's figures over the time since the warm-up.
type averages struct{ time, queue, occupied, blocked, staff, throughput float64 }

func (st *station) averages(s *sim.Sim) averages {
	l, time := st.load, s.Measured()
	l.catchUp(s)
	_ = l // the copy is meant, as Report must not change the model
	a := averages{time, ratio(l.queueArea.Total(), time), ratio(l.busyArea.Total(), time), st.blocked.Mean(s), st.servers, ratio(st.completions(), time)}
	if st.shifts.end > 0 {
		a.staff = st.staff.Mean(s) + st.overtime.Mean(s)
	} else if a.staff == Infinite {
		a.staff = 0
	}
	return a
}

func (st *station) completions() float64 {
	return float64(st.waits.Tally().Count()) + st.finished.Total()
}

func (c *class) throughput(s *sim.Sim) float64 {
	return ratio(c.left.count.Total()+c.uncounted.Total(), s.Measured())
}

// ratio is missing where there is nothing to divide by.
func ratio(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}
