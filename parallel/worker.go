package parallel

import "runtime"

// A worker runs some of the processes, on one goroutine. It goes through them in passes, and
// in its turn a process handles as many events as are safe.
type worker[M any] struct {
	executor[M]
	run    *run[M]
	number int32
	ports  []Port[M]

	ready, spare []*Port[M] // the processes for the next pass, and the last pass's memory
	pending      int        // events in the inboxes
	crowd        int        // so many pending events call for a review; it changes between stages only

	hasNulls, hasWindows, replays bool // what the protocol does

	nulls  int64
	relays map[int32]*outlet[M] // of the sources that other workers run
	window window

	post[M]
}

const (
	// turnLength keeps a process that waits for nobody from starving the rest.
	turnLength = 256
	// batchLength is the most events that wait for the end of a pass to go to other workers.
	batchLength = 1024
	// passEffort is what a pass counts for beside its turns, since it may have waited for mail.
	passEffort = 32
	// yieldEvery is the number of passes without an event after which other goroutines get the core.
	// Null messages can keep a worker busy for a whole stage, in which one without a core would never start.
	yieldEvery = 16
)

// patience is the effort without an event that calls for a review. Tests lower it.
var patience = 1 << 16

func newWorker[M any](r *run[M], number int32, ports []Port[M]) *worker[M] {
	w := &worker[M]{
		run: r, number: number, ports: ports,
		hasNulls: r.Protocol.hasNulls(), hasWindows: r.Protocol.hasWindows(), replays: r.Protocol == Ideal,
		relays: map[int32]*outlet[M]{},
	}
	if w.hasWindows {
		w.window = newWindow(len(ports))
	}
	w.open(r.Workers)
	return w
}

// work runs until the stage ends.
func (w *worker[M]) work() {
	r, idlePasses := w.run, 0
	// A review looks at every process, so a large model has them less often.
	mostFruitless := patience + 4*len(r.ports)
	mostHandled := w.handled() + 16*int64(mostFruitless)
	fruitless := 0 // the effort since the last event, in turns
	for !r.stopping() {
		w.receive()
		before := w.handled()
		fruitless += passEffort + len(w.ready)
		w.pass()
		fruitful := w.handled() > before
		if w.mayReport() && (!fruitful || len(w.ready) == 0) {
			w.report()
		}
		w.flush()
		if fruitful {
			fruitless, idlePasses = 0, 0
		} else if idlePasses++; idlePasses%yieldEvery == 0 {
			runtime.Gosched()
		}
		switch {
		case w.pending > w.crowd, fruitless > mostFruitless, w.handled() > mostHandled:
			r.halt()
		case len(w.ready) == 0 && !w.mayReport():
			w.wait()
		}
	}
}

func (w *worker[M]) pass() {
	w.ready, w.spare = w.spare[:0], w.ready
	for _, p := range w.spare {
		p.queued = false
		w.turn(p)
		// Mail goes in batches, unless a worker may be waiting for it.
		if w.unsent > batchLength || len(w.addressees) > 0 && w.run.waiting.Load() > 0 {
			w.flush()
		}
		w.receive()
		if w.pending > w.crowd {
			w.run.halt()
		}
	}
}

func (w *worker[M]) turn(p *Port[M]) {
	next, handled := p.inbox.Min(), 0
	for ; ; handled++ {
		if w.hasNulls && !p.upToDate {
			p.watchSlowest()
		}
		if !w.safe(p, next) {
			break
		}
		if handled == turnLength || w.run.stopping() {
			w.wake(p)
			break
		}
		if w.replays {
			p.script = p.script[1:]
		}
		_, message := p.inbox.DeleteMin()
		w.pending--
		w.handle(p, next, message)
		next = p.inbox.Min()
	}
	if w.hasNulls {
		w.announce(p, next)
	}
	if w.hasWindows && handled > 0 {
		w.window.update(p.index, next, &p.lookahead)
		if t := w.run.trace; t != nil {
			t.count(p.id, handled)
		}
	}
}

// safe reports whether a process may handle the earliest event that it has.
func (w *worker[M]) safe(p *Port[M], next key) bool {
	switch {
	case next.Time() > w.run.limit:
		return false
	case w.replays:
		return p.expects(next)
	}
	return !w.input(p).Before(next)
}

// input returns the best bound on the messages that a process is still to get.
// This is the paper's earliest input time.
func (w *worker[M]) input(p *Port[M]) key { return later(p.heard, w.window.bound) }

// wake gives a process a turn in the next pass.
func (w *worker[M]) wake(p *Port[M]) {
	if !p.queued {
		p.queued = true
		w.ready = append(w.ready, p)
	}
}

// deliver puts an event into the inbox of one of the worker's processes.
func (w *worker[M]) deliver(k key, e addressed[M]) {
	p := w.run.ports[e.to]
	p.inbox.Insert(k, e.message)
	w.pending++
	if ID(k.Rank()&w.run.idMask) == p.id {
		return // its turn is not over, and will see to the rest
	}
	if w.hasWindows {
		w.window.arrive(p.index, k, &p.lookahead)
	}
	if w.safe(p, k) {
		w.wake(p)
	}
}
