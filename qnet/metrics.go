package qnet

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// Metrics returns the names of the metrics that a run of the network reports, or nil if the network is
// not valid.
func (n Network) Metrics() []string {
	g, err := n.graph()
	if err != nil {
		return nil
	}
	return newModel(g, sim.Options{Limit: 1}).info.metrics
}

// A metric is one figure of one replication. Its full name is the concatenation of prefix, subject and
// name, such as "station.", "desk" and ".wait". They are joined only once, when the model is built. The
// form says which of value, base, histogram and unfinished are used.
type metric struct {
	prefix, subject, name string
	form                  form // which method of sim.Report takes it
	value, base           float64
	histogram             *sim.Histogram
	unfinished            sim.Unfinished
	exact                 bool // the network allows no other value, so a 0 is not a rare event
}

// A form says which method of sim.Report takes a metric.
type form int

const (
	plain form = iota
	count
	timeAverage
	weighted // a mean whose weight is base
	perBase  // value is a sum, to be divided by base
	share    // value is a count out of base
	meanOfHistogram
	quantile  // of histogram; base is the probability
	leftAtEnd // the count in unfinished
)

// nameMetrics returns the full names of the metrics, in the order of eachMetric.
func (m *model) nameMetrics() (names []string) {
	m.eachMetric(new(sim.Sim), func(x *metric) { names = append(names, x.prefix+x.subject+x.name) })
	return names
}

// Report reports the replication's metrics. It does not change the model.
func (m *model) Report(s *sim.Sim, r *sim.Report) {
	r.MarkPure()
	names := m.info.metrics
	m.eachMetric(s, func(x *metric) {
		// With draining, an average covers the same time in every replication, so it must not be
		// weighted by s.Measured, which varies.
		if x.form == timeAverage && m.info.drains {
			x.form = plain
		}
		x.addTo(r, names[0])
		if x.exact || m.info.deterministic {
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

// eachMetric calls visit for each metric, always in the same order. The *metric is reused, so visit
// must not keep it.
func (m *model) eachMetric(s *sim.Sim, visit func(*metric)) {
	info := m.info
	var (
		x               metric
		prefix, subject string
	)
	emit := func(name string, f form, value, base float64, exact bool) {
		x.prefix, x.subject, x.name, x.form, x.value, x.base, x.exact = prefix, subject, name, f, value, base, exact
		visit(&x)
	}
	for at := range info.stations {
		prefix, subject, x.histogram = "station.", info.stations[at].name, &m.stations[at].waits
		m.stationMetrics(s, at, emit)
	}
	for _, i := range info.listed {
		c := &m.classes[i]
		throughput := c.throughput(s)
		if m.draining {
			throughput = m.classRates[i]
		}
		prefix, subject = "class.", info.classes[i]
		emit(".sojourn", perBase, c.left.sojourn.Total(), c.left.count.Total(), false)
		emit(".throughput", timeAverage, throughput, 0, info.neverLeaves[i])
	}
	prefix, subject = "network", ""
	if info.mayDeadlock {
		deadlock := 0.0
		if m.deadlocked() {
			deadlock = 1
		}
		emit(".deadlock", plain, deadlock, 0, false)
	}
	if info.drains {
		emit(".drain_time", plain, m.drainTime(), 0, false)
	}
	for at := range info.stations {
		prefix, subject, x.unfinished = "station.", info.stations[at].name, m.unfinished(at)
		emit(".unfinished", leftAtEnd, 0, 0, !info.stations[at].may.remain)
	}
}

// stationMetrics calls emit for each metric of a station, except the count of its unfinished customers.
// The arguments of emit are fields of a [metric]. A metric is exact if the station's [possibilities]
// rule out what it measures.
func (m *model) stationMetrics(s *sim.Sim, at int, emit func(name string, f form, value, base float64, exact bool)) {
	st, info := &m.stations[at], &m.info.stations[at]
	a, may := st.averages(s), info.may
	if m.draining {
		a = m.stationAverages[at]
	}
	visits, arrivals := float64(st.waits.Tally().Count()), st.arrivals.Total()
	lost, gaveUp := st.lost.Total(), st.gaveUp.Total()
	utilization := min(ratio(atLeastZero(a.occupied-a.blocked), a.staff), 1) // only rounding can take it above 1

	emit(".wait", meanOfHistogram, 0, 0, !may.wait)
	for _, p := range m.info.percentiles {
		emit(p.name, quantile, 0, p.share, !may.wait)
	}
	emit(".service_level", share, st.served.inTime.Total(), visits+lost+gaveUp, !may.wait && !may.lose)
	emit(".sojourn", perBase, st.served.sojourn.Total(), visits, !may.stay)
	emit(".queue", timeAverage, a.queue, 0, !may.wait)
	emit(".number", timeAverage, a.queue+a.occupied, 0, !may.stay)
	emit(".utilization", weighted, utilization, atLeastZero(a.staff*a.time), !may.work)
	emit(".throughput", timeAverage, a.throughput, 0, !may.serve)
	emit(".loss", share, lost, arrivals, !may.lose)
	emit(".renege", share, gaveUp, arrivals, !may.renege)
	emit(".arrivals", count, arrivals, 0, !may.arrive)
	emit(".completions", count, st.completions(), 0, !may.serve)
	if info.mayBeBlocked {
		emit(".blocked", timeAverage, a.blocked, 0, false)
	}
	if info.preempts {
		emit(".preemptions", count, st.preemptions.Total(), 0, !may.preempt)
	}
	if st.shifts.end > 0 {
		emit(".overtime", count, st.overtime.Mean(s)*s.Measured(), 0, !may.overrun)
	}
}

// unfinished describes the customers who are still at a station when the replication ends.
func (m *model) unfinished(at int) sim.Unfinished {
	st := &m.stations[at]
	u := sim.Unfinished{Left: st.waiting + st.busy, Arrivals: st.arrivals.Total(), Advice: "set run.drain = true to serve them, or use a longer horizon"}
	departures := float64(st.waits.Tally().Count()) + st.lost.Total() + st.gaveUp.Total()
	u.CarriedIn = u.Left + departures - u.Arrivals
	if m.info.drains {
		u.CarriedIn, u.Strict = 0, true
		u.Advice = "the network could not be drained: look for a station without servers, a deadlock, or loops or shifts that pass the limit on its events"
	}
	return u
}

// averages are a station's averages over time since the end of the warm-up. The field time is the length of that
// span, occupied is the mean number of servers that hold a customer, blocked or not, and staff is the
// mean number on shift or in overtime.
type averages struct{ time, queue, occupied, blocked, staff, throughput float64 }

func (st *station) averages(s *sim.Sim) averages {
	occ, time := st.occupancy, s.Measured()
	occ.integrate(s)
	_ = occ // occ is a copy on purpose, as Report must not change the model
	a := averages{time, ratio(occ.queueArea.Total(), time), ratio(occ.busyArea.Total(), time), st.blocked.Mean(s), st.servers, ratio(st.completions(), time)}
	if st.shifts.end > 0 {
		a.staff = st.staff.Mean(s) + st.overtime.Mean(s)
	} else if a.staff == Infinite {
		a.staff = 0 // so that the utilization is missing
	}
	return a
}

func (st *station) completions() float64 {
	return float64(st.waits.Tally().Count()) + st.completionsNotInWaits.Total()
}

func (c *class) throughput(s *sim.Sim) float64 {
	return ratio(c.left.count.Total()+c.uncounted.Total(), s.Measured())
}

// ratio returns a/b, or NaN, which stands for a missing value, if b is 0.
func ratio(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}
