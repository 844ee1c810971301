package parallel

import (
	"math"
	"slices"
	"sync"
)

// The workers run in stages. A stage ends when all workers are parked, or when one of them has
// worked long without handling an event, has too many events pending, or has handled about a
// million events. Between stages, planStage examines the whole model while no worker runs. Only
// planStage decides that the run is over or deadlocked, so the protocols need no termination
// detection of their own.

// noTimeLimit is the run.timeLimit that holds back no event. It is finite, so that the key [never],
// which stands for an empty inbox, is still past the limit.
const noTimeLimit = math.MaxFloat64

// minPendingLimit is the minimum of a worker's pendingLimit. Tests lower it.
var minPendingLimit = 1 << 16

// runStages runs the workers, stage after stage, until no event is left or the run fails.
func (r *run[M]) runStages() {
	r.deliverMail()
	if r.Protocol.hasWindows() {
		for _, p := range r.ports {
			p.worker.window.update(p.index, p.inbox.Min(), &p.lookahead) // Start may have changed the inbox and the lookahead
		}
	}
	r.setTimeLimit(noTimeLimit)
	for r.failure.Load() == nil && r.planStage() {
		r.stageEnded.Store(false)
		r.awake.Store(int32(len(r.workers)))
		var workers sync.WaitGroup
		for _, w := range r.workers {
			workers.Go(func() { w.recoverPanics(r, w.work) })
		}
		workers.Wait()
	}
}

// planStage delivers all mail, reports whether to run another stage, and sets that stage's time
// limit. It fails the run if the earliest event can never be handled.
func (r *run[M]) planStage() bool {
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
	if next.Time() > r.timeLimit {
		r.setTimeLimit(noTimeLimit)
	}
	for _, w := range r.workers {
		if w.pending > w.pendingLimit {
			r.setTimeLimit(min(r.timeLimit, w.medianTime()))
		}
	}
	return true
}

// deliverMail delivers all mail between the workers, including the replies that the delivery
// causes. No worker may be running.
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

// setTimeLimit holds back the events later than the given time, until all earlier ones have been
// handled. Without such a limit a process that waits for no other, such as a source of arrivals,
// could fill the memory with pending events.
//
// It also sets each worker's pendingLimit to at least 1.5 times its pending events, so that a model
// that needs many pending events is not slowed down. And it gives every process a turn.
func (r *run[M]) setTimeLimit(time float64) {
	r.timeLimit = time
	for _, w := range r.workers {
		w.pendingLimit = max(minPendingLimit, len(r.ports), w.pending+w.pending/2)
		for i := range w.ports {
			w.wake(&w.ports[i])
		}
	}
}

// medianTime estimates the median time of the worker's pending events, from a sample.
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
