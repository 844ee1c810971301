package engine

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// An emitter passes metrics to a function. Its metric is reused, so that function must not keep it.
type emitter struct {
	metric
	visit func(*metric)
}

func (e *emitter) emit(name string, f form, value, base float64, exact bool) {
	e.name, e.form, e.value, e.base, e.exact = name, f, value, base, exact
	e.visit(&e.metric)
}

// eachMetric calls visit for each metric, always in the same order.
func (m *model[S, F, C]) eachMetric(s *sim.Sim, visit func(*metric)) {
	info, e := m.info, &emitter{visit: visit}
	for at := range info.Stations {
		e.prefix, e.subject = "station.", info.Stations[at].Name
		m.stationMetrics(s, at, e)
	}
	for _, i := range info.Listed {
		c := &m.classes[i]
		throughput := c.throughput(s)
		if m.draining {
			throughput = m.classRates[i]
		}
		e.prefix, e.subject = "class.", info.Classes[i].Name
		e.emit(".sojourn", perBase, c.left.sojourn.Total(), c.left.count.Total(), false)
		e.emit(".throughput", timeAverage, throughput, 0, info.Classes[i].NeverLeaves)
	}
	e.prefix, e.subject = "network", ""
	if info.MayDeadlock {
		deadlock := 0.0
		if m.deadlocked() {
			deadlock = 1
		}
		e.emit(".deadlock", plain, deadlock, 0, false)
	}
	if info.Drain {
		e.emit(".drain_time", plain, m.timeToEmpty(), 0, false)
	}
	for at := range info.Stations {
		e.prefix, e.subject, e.unfinished = "station.", info.Stations[at].Name, m.unfinished(&m.stations[at])
		e.emit(".unfinished", leftAtEnd, 0, 0, !info.Stations[at].May.Remain)
	}
}

// stationMetrics emits each metric of a station, except the count of its unfinished customers. A metric is
// exact if the station's [Possibilities] rule out what it measures.
func (m *model[S, F, C]) stationMetrics(s *sim.Sim, at int, e *emitter) {
	st, spec, info := &m.stations[at], &m.info.Stations[at], &m.info.stations[at]
	a, may := st.averages(s), spec.May
	if m.draining {
		a = m.stationAverages[at]
	}
	m.waitMetrics(e, may, &st.waits, st.inTime, &st.unserved)
	e.emit(".sojourn", perBase, st.sojourn.Total(), float64(st.waits.Tally().Count()), !may.Stay)
	e.emit(".queue", timeAverage, a.queue, 0, !may.Wait)
	e.emit(".number", timeAverage, a.queue+a.occupied, 0, !may.Stay)
	utilization := min(ratio(a.working, a.staff), 1) // only rounding can take it above 1
	e.emit(".utilization", weighted, utilization, atLeastZero(a.staff*a.time), !may.Work)
	e.emit(".throughput", timeAverage, a.throughput, 0, !may.Serve)
	unservedMetrics(e, may, info.baulks, &st.unserved, st.arrivals)
	e.emit(".arrivals", count, st.arrivals.Total(), 0, !may.Arrive)
	e.emit(".completions", count, st.completions(), 0, !may.Serve)
	if spec.MayBeBlocked {
		e.emit(".blocked", timeAverage, a.blocked, 0, false)
	}
	if spec.Preempt != NoPreemption {
		e.emit(".preemptions", count, st.preemptions.Total(), 0, !may.Preempt)
	}
	if spec.ShiftEnd != NoPreemption {
		e.emit(".interruptions", count, st.interruptions.Total(), 0, !may.Interrupt)
	}
	if spec.Staffing != nil {
		e.emit(".overtime", count, st.overtime.Mean(s)*s.Measured(), 0, !may.Overrun)
	}
	for i, name := range info.numberNames {
		timeShare := m.numberShares[st.numberShares.first+i].Mean(s)
		if m.draining { // the levels have been 0 since the horizon
			timeShare *= s.Measured() / a.time
		}
		e.emit(name, timeAverage, timeShare, 0, spec.Capacity > 0 && i > spec.Capacity)
	}
	for _, class := range info.byClass {
		cv := &m.classVisits[m.flows[class.flow].classVisits]
		e.subject = class.subject
		m.waitMetrics(e, class.may, &cv.waits, cv.inTime, &cv.unserved)
		unservedMetrics(e, class.may, info.baulks, &cv.unserved, cv.arrivals)
	}
}

// waitMetrics emits the mean wait, its percentiles and the service level.
func (m *model[S, F, C]) waitMetrics(e *emitter, may Possibilities, waits *sim.Histogram, inTime sim.Counter, unserved *[numReasons]sim.Counter) {
	e.histogram = waits
	e.emit(".wait", meanOfHistogram, 0, 0, !may.Wait)
	for _, p := range m.info.percentiles {
		e.emit(p.name, quantile, 0, p.share, !may.Wait)
	}
	e.emit(".service_level", share, inTime.Total(), departures(waits, unserved), !may.Wait && !may.Lose && !may.Baulk)
}

// unservedMetrics emits the shares of the arrivals who were not served.
func unservedMetrics(e *emitter, may Possibilities, baulks bool, unserved *[numReasons]sim.Counter, arrivals sim.Counter) {
	e.emit(".loss", share, unserved[lost].Total(), arrivals.Total(), !may.Lose)
	e.emit(".renege", share, unserved[gaveUp].Total(), arrivals.Total(), !may.Renege)
	if baulks {
		e.emit(".baulk", share, unserved[baulked].Total(), arrivals.Total(), !may.Baulk)
	}
}

// departures returns the number of visits that have ended, with or without service.
func departures(waits *sim.Histogram, unserved *[numReasons]sim.Counter) float64 {
	total := float64(waits.Tally().Count())
	for _, count := range unserved {
		total += count.Total()
	}
	return total
}

// unfinished describes the customers who are still at a station when the replication ends.
func (m *model[S, F, C]) unfinished(st *station) sim.Unfinished {
	u := sim.Unfinished{Left: st.present(), Arrivals: st.arrivals.Total(), Advice: "set run.drain = true to serve them, or use a longer horizon"}
	u.CarriedIn = u.Left + departures(&st.waits, &st.unserved) - u.Arrivals
	if m.info.Drain {
		u.CarriedIn, u.Strict = 0, true
		u.Advice = "the network could not be drained: look for a station without servers, a deadlock, or loops or shifts that pass the limit on its events"
	}
	return u
}

// timeToEmpty returns the time that draining has taken, or NaN if some customer has not left.
func (m *model[S, F, C]) timeToEmpty() float64 {
	for at := range len(m.stations) {
		if m.stations[at].present() > 0 {
			return math.NaN()
		}
	}
	return m.drainTime
}
