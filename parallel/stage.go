package parallel

import (
	"math"
	"slices"
	"sync"
)

// The workers run in stages. One ends when all are parked, or when one has gone long without
// an event, has too many pending, or has handled a million. A review then sees the whole model at rest.
// It alone decides that the run is over or stuck, so the protocols need no means of their own for that.

const noLimit = math.MaxFloat64

// leastCrowd is the number of pending events that a worker always has room for. Tests lower it.
var leastCrowd = 1 << 16

func (r *run[M]) runStages() {
	r.deliverMail()
	if r.Protocol.hasWindows() {
		for _, p := range r.ports {
			p.worker.window.update(p.index, p.inbox.Min(), &p.lookahead) // as Start has left them
		}
	}
	r.setLimit(noLimit)
	for r.failure.Load() == nil && r.review() {
		r.halted.Store(false)
		r.awake.Store(int32(len(r.workers)))
		var workers sync.WaitGroup
		for _, w := range r.workers {
			workers.Go(func() { w.protect(r, w.work) })
		}
		workers.Wait()
	}
}

// review reports whether to go on.
func (r *run[M]) review() bool {
	r.deliverMail()
	first := r.ports[0]
	for _, p := range r.ports {
		if p.inbox.Min().Before(first.inbox.Min()) {
			first = p
		}
	}
	next := first.inbox.Min()
	if next == never {
		return false
	}
	if r.Protocol == Ideal && !first.expects(next) {
		r.fail(first.errorAt(next.Time(), errUnrepeatable))
		return false
	}
	if r.Protocol == NullMessage {
		if err := r.findCycle(first); err != nil {
			r.fail(err)
			return false
		}
	}
	if next.Time() > r.limit {
		r.setLimit(noLimit)
	}
	for _, w := range r.workers {
		if w.pending > w.crowd {
			r.setLimit(min(r.limit, w.medianTime()))
		}
	}
	return true
}

func (r *run[M]) deliverMail() {
	for moved := true; moved; {
		moved = false
		for _, w := range r.workers {
			w.flush()
		}
		for _, w := range r.workers {
			moved = w.receive() || moved
		}
	}
}

// setLimit holds back the events after a time, until all others have been handled. Without that a
// process that waits for nobody, such as one that makes arrivals, could fill the memory.
// Each worker gets room to grow by half, which spares a model that has many events by nature.
func (r *run[M]) setLimit(time float64) {
	r.limit = time
	for _, w := range r.workers {
		w.crowd = max(leastCrowd, len(r.ports), w.pending+w.pending/2)
		for i := range w.ports {
			w.wake(&w.ports[i])
		}
	}
}

func (w *worker[M]) medianTime() float64 {
	const samples = 1024
	times, stride, seen := make([]float64, 0, samples), w.pending/samples+1, 0
	for i := range w.ports {
		for k := range w.ports[i].inbox.Keys() {
			if seen%stride == 0 {
				times = append(times, k.Time())
			}
			seen++
		}
	}
	slices.Sort(times)
	return times[len(times)/2]
}
