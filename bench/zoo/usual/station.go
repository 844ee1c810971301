package usual

// A station is a group of identical servers with one line of customers.
type station[T any] struct {
	servers, busy int
	line          []waiter[T]

	inUse, queue level
	wait         tally
}

type waiter[T any] struct {
	customer T
	since    float64
}

// join gives the customer a free server and reports true, or puts the customer in the line and
// reports false.
func (s *station[T]) join(now float64, customer T) bool {
	if s.busy == s.servers {
		s.line = append(s.line, waiter[T]{customer, now})
		s.queue.set(now, float64(len(s.line)))
		return false
	}
	s.busy++
	s.inUse.set(now, float64(s.busy))
	s.wait.add(0)
	return true
}

// release passes a server on to the first in the line, or frees it and reports false.
func (s *station[T]) release(now float64) (next waiter[T], ok bool) {
	if len(s.line) == 0 {
		s.busy--
		s.inUse.set(now, float64(s.busy))
		return next, false
	}
	next, s.line = s.line[0], s.line[1:]
	s.queue.set(now, float64(len(s.line)))
	s.wait.add(now - next.since)
	return next, true
}

// stationMetrics are the names of a station's metrics.
type stationMetrics struct{ utilization, queue, wait string }

func metricsOf(station string) stationMetrics {
	return stationMetrics{station + ".utilization", station + ".queue", station + ".wait"}
}

func (s *station[T]) report(now float64, names stationMetrics, record Recorder) {
	record(names.utilization, s.inUse.mean(now)/float64(s.servers))
	record(names.queue, s.queue.mean(now))
	record(names.wait, s.wait.mean())
}
