package qnet

import (
	"math"
	"strconv"

	"github.com/lockstep/lockstep/sim"
)

// stationNames are those of a station's metrics. One that it does not have is empty.
type stationNames struct {
	wait, sojourn, queue, number, utilization, throughput string
	loss, renege, arrivals, completions, serviceLevel     string
	blocked, preemptions, overtime                        string
	percentiles                                           []string
}

func (n Network) namesOf(s Station, blocked bool) stationNames {
	p := "station." + s.Name + "."
	names := stationNames{
		wait: p + "wait", sojourn: p + "sojourn", queue: p + "queue", number: p + "number",
		utilization: p + "utilization", throughput: p + "throughput", loss: p + "loss", renege: p + "renege",
		arrivals: p + "arrivals", completions: p + "completions", serviceLevel: p + "service_level",
	}
	for _, percent := range n.percentiles() {
		names.percentiles = append(names.percentiles, p+"wait.p"+strconv.FormatFloat(percent, 'f', -1, 64))
	}
	if blocked {
		names.blocked = p + "blocked"
	}
	if s.Preempt != NoPreemption {
		names.preemptions = p + "preemptions"
	}
	if s.Staffing != nil {
		names.overtime = p + "overtime"
	}
	return names
}

func (n Network) percentiles() []float64 {
	if n.Percentiles == nil {
		return []float64{50, 95}
	}
	return n.Percentiles
}

type classNames struct {
	index               int // among the model's classes
	sojourn, throughput string
}

func (m *model) Report(s *sim.Sim, r *sim.Report) {
	for i := range m.stations {
		m.stations[i].report(s, r, &m.plan.stationNames[i], m.plan.percentiles)
	}
	for _, names := range m.plan.classNames {
		left := &m.classes[names.index].left
		r.Add(names.sojourn, ratio(left.sojourn.Total(), left.count.Total()))
		r.Add(names.throughput, ratio(left.count.Total(), s.Measured()))
	}
	if m.plan.mayDeadlock {
		deadlock := 0.0
		if m.deadlocked() {
			deadlock = 1
		}
		r.Add("network.deadlock", deadlock)
	}
}

func (st *station) report(s *sim.Sim, r *sim.Report, names *stationNames, percentiles []float64) {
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

	r.AddHistogram(names.wait, &st.waits)
	for i, percent := range percentiles {
		r.Add(names.percentiles[i], st.waits.Quantile(percent/100))
	}
	r.Add(names.serviceLevel, ratio(st.served.inTime.Total(), visits+lost+gaveUp))
	r.Add(names.sojourn, ratio(st.served.sojourn.Total(), visits))
	r.Add(names.queue, queue)
	r.Add(names.number, queue+occupied)
	r.Add(names.utilization, min(ratio(positive(occupied-st.blocked.Mean(s)), staff), 1)) // but for rounding, it is
	r.Add(names.throughput, ratio(completions, time))
	r.Add(names.loss, ratio(lost, arrivals))
	r.Add(names.renege, ratio(gaveUp, arrivals))
	r.Add(names.arrivals, arrivals)
	r.Add(names.completions, completions)
	if names.blocked != "" {
		r.Add(names.blocked, st.blocked.Mean(s))
	}
	if names.preemptions != "" {
		r.Add(names.preemptions, st.preemptions.Total())
	}
	if names.overtime != "" {
		r.Add(names.overtime, st.overtime.Mean(s)*time)
	}
}

// ratio is missing where there is nothing to divide by.
func ratio(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}
