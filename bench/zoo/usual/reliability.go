package usual

var diskLife, rebuildTime = weibull(1.2, 150_000), lognormal(168, 84)

// Reliability simulates the model of package reliability.
func Reliability(replication int, record Recorder) int64 {
	const failure, rebuilt kind = 0, 1
	const disks, horizon = 16, 10 * 8760
	var (
		r                    = newRand(replication)
		events               eventList[int]
		down, failures, lost int
	)

	for disk := range disks {
		events.schedule(diskLife(r), failure, disk)
	}
	for e := events.next(horizon); e != nil; e = events.next(horizon) {
		if e.kind == rebuilt {
			down--
			events.schedule(diskLife(r), failure, e.subject)
			continue
		}
		failures++
		down++
		if down == 3 { // the data is lost
			lost++
			break
		}
		events.schedule(rebuildTime(r), rebuilt, e.subject)
	}

	record("lost", float64(lost))
	record("failures", float64(failures))
	return events.ran
}
