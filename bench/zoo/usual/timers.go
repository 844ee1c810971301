package usual

// Timers simulates the model of package timers.
func Timers(replication int, record Recorder) int64 {
	const request, expiry kind = 0, 1
	const connections, gap, idle, horizon = 2500, 20, 60, 600
	var (
		r             = newRand(replication)
		events        eventList[int]
		expiries      = make([]*event[int], connections) // nil unless pending
		expired, last int
		stride        tally // of the xor of consecutive requests' ids, which depends on the order of ties
	)
	scheduleRequest := func(id int) { events.scheduleRanked(float64(1+int(gap*r.ExpFloat64())), request, id, id&3) }

	for id := range connections {
		scheduleRequest(id)
	}
	for e := events.next(horizon); e != nil; e = events.next(horizon) {
		id := e.subject
		if e.kind == expiry {
			expiries[id] = nil
			expired++
			continue
		}
		stride.add(float64(id ^ last))
		last = id
		if expiries[id] != nil {
			events.reschedule(expiries[id], idle)
		} else {
			expiries[id] = events.schedule(idle, expiry, id)
		}
		scheduleRequest(id)
	}

	record("expired", float64(expired))
	record("stride", stride.mean())
	return events.ran
}
