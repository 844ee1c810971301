package usual

import (
	"slices"

	lb "github.com/lockstep/lockstep/bench/zoo/loadbalancer"
)

type request struct {
	born    float64
	tries   int
	timeout *event[attempt]
}

// A server has a line of requests. The first is in service, and is nil if its client has given up.
type server struct{ line []*request }

// An attempt is the subject of an event: a request at a server. For the end of a service, only server is set.
type attempt struct {
	request *request
	server  *server
}

// Loadbalancer simulates the model of package loadbalancer.
func Loadbalancer(replication int, record Recorder) int64 {
	const arrival, done, timeout kind = 0, 1, 2
	const gap = 1 / (lb.Load * lb.Servers)
	var (
		r               = newRand(replication)
		events          eventList[attempt]
		servers         [lb.Servers]server
		latency         = newHistogram(lb.Tries*lb.Timeout, 50)
		retries, failed int
	)
	send := func(q *request) {
		s, other := &servers[r.IntN(lb.Servers)], &servers[r.IntN(lb.Servers)]
		if len(other.line) < len(s.line) {
			s = other
		}
		q.tries++
		q.timeout = events.schedule(lb.Timeout, timeout, attempt{q, s})
		s.line = append(s.line, q)
		if len(s.line) == 1 {
			events.schedule(r.ExpFloat64(), done, attempt{server: s})
		}
	}

	events.schedule(gap*r.ExpFloat64(), arrival, attempt{})
	for e := events.next(lb.Horizon); e != nil; e = events.next(lb.Horizon) {
		s, warm := e.subject.server, events.now >= lb.Warmup
		switch e.kind {
		case arrival:
			events.schedule(gap*r.ExpFloat64(), arrival, attempt{})
			send(&request{born: events.now})
		case done:
			if q := s.line[0]; q != nil {
				events.cancel(q.timeout)
				if warm {
					latency.add(events.now - q.born)
				}
			}
			s.line = s.line[1:]
			if len(s.line) > 0 {
				events.schedule(r.ExpFloat64(), done, attempt{server: s})
			}
		case timeout:
			q := e.subject.request
			if i := slices.Index(s.line, q); i == 0 {
				s.line[0] = nil
			} else {
				s.line = slices.Delete(s.line, i, i+1)
			}
			if q.tries < lb.Tries {
				send(q)
				if warm {
					retries++
				}
			} else if warm {
				failed++
			}
		}
	}

	record("latency", latency.mean())
	record("latency.p50", latency.quantile(0.5))
	record("latency.p99", latency.quantile(0.99))
	record("retries", float64(retries))
	record("failed", float64(failed))
	return events.ran
}
