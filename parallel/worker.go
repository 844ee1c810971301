package parallel

import "runtime"

// A worker runs some of the processes, on one goroutine. It works in passes. In a pass, each ready
// process gets a turn, in which it handles its safe events: those that no message still to come can
// precede.
type worker[M any] struct {
	executor[M]
	run    *run[M]
	number int32
	ports  []Port[M] // the worker's own processes, by Port.index and not by ID

	ready, running []*Port[M] // the processes for the next pass, and those of the current one
	pending        int        // the number of events in the inboxes
	pendingLimit   int        // more pending events than this end the stage; it changes only between stages

	hasNulls, hasWindows, isReplay bool // the features of the run's protocol

	nulls   int64                      // for Result.NullMessages
	mirrors map[int32]*channelClock[M] // the clocks of the sources that other workers run, by ID
	window  windowState                // used only if hasWindows

	mailer[M]
}

const (
	// maxEventsPerTurn keeps a process that waits for no other from starving the rest.
	maxEventsPerTurn = 256
	// maxUnsentEvents is the number of events for other workers above which a worker flushes its
	// mail before the pass ends.
	maxUnsentEvents = 1024
	// passEffort is the fixed part of the effort of a pass, because the pass may have waited for
	// mail. Effort is a rough measure of time, in which each turn counts as 1.
	passEffort = 32
	// yieldEvery is the number of passes without an event after which a worker yields its core.
	// Null messages alone can keep a worker busy for a whole stage, and a worker without a core
	// would then never start.
	yieldEvery = 16
)

// idleEffortLimit is the effort, in turns, that a worker may make without handling an event before
// it ends the stage, apart from an allowance for the size of the model. Tests lower it.
var idleEffortLimit = 1 << 16

func newWorker[M any](r *run[M], number int32, ports []Port[M]) *worker[M] {
	w := &worker[M]{
		run: r, number: number, ports: ports,
		hasNulls: r.Protocol.hasNulls(), hasWindows: r.Protocol.hasWindows(), isReplay: r.Protocol == Ideal,
		mirrors: map[int32]*channelClock[M]{},
	}
	if w.hasWindows {
		w.window = newWindowState(len(ports))
	}
	w.initMail(r.Workers)
	return w
}

// work runs passes until the stage ends (see stage.go).
func (w *worker[M]) work() {
	r, idlePasses := w.run, 0
	// planStage looks at every process, so a large model gets longer stages.
	maxIdleEffort := idleEffortLimit + 4*len(r.ports)
	maxHandled := w.handled() + 16*int64(maxIdleEffort)
	idleEffort := 0 // the effort since the last event, in turns
	for !r.stopping() {
		w.receive()
		before := w.handled()
		idleEffort += passEffort + len(w.ready)
		w.runPass()
		progressed := w.handled() > before
		if w.mayReport() && (!progressed || len(w.ready) == 0) {
			w.report()
		}
		w.flush()
		if progressed {
			idleEffort, idlePasses = 0, 0
		} else {
			idlePasses++
			if idlePasses%yieldEvery == 0 {
				runtime.Gosched()
			}
		}
		switch {
		case w.pending > w.pendingLimit, idleEffort > maxIdleEffort, w.handled() > maxHandled:
			r.endStage()
		case len(w.ready) == 0 && !w.mayReport():
			w.wait()
		}
	}
}

// runPass gives a turn to each process that is ready. Between turns it exchanges mail, and ends the
// stage if too many events are pending.
func (w *worker[M]) runPass() {
	w.ready, w.running = w.running[:0], w.ready
	for _, p := range w.running {
		p.queued = false
		w.runTurn(p)
		// Mail goes in batches, unless a worker may be waiting for it.
		if w.unsentEvents > maxUnsentEvents || len(w.recipients) > 0 && w.run.waiting.Load() > 0 {
			w.flush()
		}
		w.receive()
		if w.pending > w.pendingLimit {
			w.run.endStage()
		}
	}
}

// runTurn has p handle its safe events, and then publishes its progress as the protocol requires.
func (w *worker[M]) runTurn(p *Port[M]) {
	next, handled := p.inbox.Min(), 0
	for ; ; handled++ {
		if w.hasNulls && !p.inputBoundValid {
			p.watchSlowest()
		}
		if !w.safe(p, next) {
			break
		}
		if handled == maxEventsPerTurn || w.run.stopping() {
			w.wake(p)
			break
		}
		if w.isReplay {
			p.recordedRanks = p.recordedRanks[1:]
		}
		_, message := p.inbox.DeleteMin()
		w.pending--
		w.handle(p, next, message)
		next = p.inbox.Min()
	}
	if w.hasNulls {
		w.sendNullMessage(p, next)
	}
	if w.hasWindows && handled > 0 {
		w.window.update(p.index, next, &p.lookahead)
		if t := w.run.trace; t != nil {
			t.count(p.id, handled)
		}
	}
}

// safe reports whether p may handle its earliest pending event, whose key is next.
func (w *worker[M]) safe(p *Port[M], next key) bool {
	switch {
	case next.Time() > w.run.timeLimit:
		return false
	case w.isReplay:
		return p.expects(next)
	}
	return !w.earliestInput(p).Before(next)
}

// earliestInput returns the best known lower bound on the messages that p is still to receive. The
// paper calls this the earliest input time. A protocol without null messages leaves p.inputBound at
// the zero key, which is before all others, and one without windows does the same with
// w.window.bound.
func (w *worker[M]) earliestInput(p *Port[M]) key { return later(p.inputBound, w.window.bound) }

// wake gives a process a turn in the next pass.
func (w *worker[M]) wake(p *Port[M]) {
	if !p.queued {
		p.queued = true
		w.ready = append(w.ready, p)
	}
}

// deliver puts an event into the inbox of one of the worker's processes. If it is from another
// process, deliver also records it in w.window, and wakes the recipient if the event is safe.
func (w *worker[M]) deliver(k key, e envelope[M]) {
	p := w.run.ports[e.to]
	p.inbox.Insert(k, e.message)
	w.pending++
	if ID(k.Rank()&w.run.idMask) == p.id {
		return // p sent this to itself, in its turn or in Start, and w.window is updated after either
	}
	if w.hasWindows {
		w.window.arrive(p.index, k, &p.lookahead)
	}
	if w.safe(p, k) {
		w.wake(p)
	}
}
