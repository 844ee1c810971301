package usual

// The stages of the clinic.
const (
	triage = iota
	registration
	exam
	minorCubicle
	stabilization
	traumaCubicle
)

var (
	hourlyArrivals = [...]float64{2.4, 2.8, 8.8, 10.4, 14.8, 26.3, 18.1, 18.5, 14.5, 16, 24.1, 19.6, 15.1, 11.4, 9.4, 7.5, 4.5, 2.5, 1}

	stages = [...]struct {
		rooms    int
		duration distribution
		metrics  stationMetrics
	}{
		triage:        {1, exponential(3), metricsOf("Stages.triage.Rooms")},
		registration:  {2, lognormal(5, 1.4), metricsOf("Stages.registration.Rooms")},
		exam:          {3, normal(16, 1.7), metricsOf("Stages.exam.Rooms")},
		minorCubicle:  {2, lognormal(13.3, 1.4), metricsOf("Stages.minor.Rooms")},
		stabilization: {2, exponential(90), metricsOf("Stages.stabilization.Rooms")},
		traumaCubicle: {1, lognormal(30, 2), metricsOf("Stages.trauma.Rooms")},
	}
)

type patient struct {
	arrived float64
	trauma  bool
	stage   int
}

// Clinic simulates the model of package clinic.
func Clinic(replication int, record Recorder) int64 {
	const candidate, stageDone kind = 0, 1
	// Times are in minutes, and peakRate is the highest of hourlyArrivals.
	const horizon, peakRate, pTrauma, pTreat = 19 * 60, 26.3, 0.12, 0.6
	var (
		r             = newRand(replication)
		events        eventList[*patient]
		rooms         [len(stages)]station[*patient]
		minor, trauma = newHistogram(horizon, 1), newHistogram(horizon, 1) // of the total time in the clinic
	)
	for i := range rooms {
		rooms[i].servers = stages[i].rooms
	}
	start := func(p *patient) { events.schedule(max(stages[p.stage].duration(r), 0), stageDone, p) }
	join := func(p *patient, stage int) {
		p.stage = stage
		if rooms[stage].join(events.now, p) {
			start(p)
		}
	}

	events.schedule(60/peakRate*r.ExpFloat64(), candidate, nil)
	for e := events.next(horizon); e != nil; e = events.next(horizon) {
		if e.kind == candidate { // thinning: a candidate arrives with the ratio of the current rate to the peak
			events.schedule(60/peakRate*r.ExpFloat64(), candidate, nil)
			if peakRate*r.Float64() < hourlyArrivals[int(events.now/60)] {
				join(&patient{arrived: events.now, trauma: r.Float64() < pTrauma}, triage)
			}
			continue
		}
		p := e.subject
		if next, ok := rooms[p.stage].release(events.now); ok {
			start(next.customer)
		}
		switch {
		case p.stage == triage && p.trauma:
			join(p, stabilization)
		case p.stage == triage:
			join(p, registration)
		case p.stage == registration:
			join(p, exam)
		case p.stage == exam && r.Float64() < pTreat:
			join(p, minorCubicle)
		case p.stage == stabilization:
			join(p, traumaCubicle)
		case p.trauma:
			trauma.add(events.now - p.arrived)
		default:
			minor.add(events.now - p.arrived)
		}
	}

	for i := range rooms {
		rooms[i].report(horizon, stages[i].metrics, record)
	}
	record("minorTotal", minor.mean())
	record("minorTotal.p50", minor.quantile(0.5))
	record("minorTotal.p95", minor.quantile(0.95))
	record("traumaTotal", trauma.mean())
	record("traumaTotal.p50", trauma.quantile(0.5))
	record("traumaTotal.p95", trauma.quantile(0.95))
	record("throughput", minor.n+trauma.n)
	return events.ran
}
