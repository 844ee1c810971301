package parallel

import (
	"math"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
)

// A windowState is one worker's state in the asynchronous computation of the earliest conditional
// event, from section 4.4 of the paper. The result is a bound: a key that no message still to come
// can precede. So all events up to the bound are safe. The events that one phase makes safe are a
// window.
//
// The computation runs in phases. In each, every worker reports a lower bound on what its processes
// will send if they receive nothing more. It lowers that bound to the earliest message that it has
// sent since its last report, because that message may still be in transit. The minimum of a
// phase's reports bounds all messages that are still to come.
//
// A phase is open until all its reports have arrived, and then closed. A worker reports only when
// it is blocked (its last pass handled no event, or left no process ready) and has all reports of
// the previous phase. So at most two phases overlap, and their parity tells them apart.
type windowState struct {
	bound        key      // the result of the last phase that has closed
	closedPhases int64    // the number of phases that have closed
	reported     bool     // this worker has reported in the oldest open phase
	sent         key      // the earliest message to another worker since the last report
	phases       [2]phase // by parity

	next, output *minTree // for each process: its earliest event, and the earliest message that it could then send
}

// A phase counts the reports that have arrived, and keeps their minimum.
type phase struct {
	reports int
	min     key
}

func newWindowState(processes int) windowState {
	open := phase{min: never}
	return windowState{sent: never, phases: [2]phase{open, open}, next: newMinTree(processes), output: newMinTree(processes)}
}

// update records that a process's earliest event or its lookahead has changed. process is its index
// in the worker's ports.
func (s *windowState) update(process int, next key, l *lookahead) {
	s.next.set(process, next)
	s.output.set(process, l.earliestOutput(next))
}

// arrive records a new event of a process, which may or may not be its earliest.
func (s *windowState) arrive(process int, k key, l *lookahead) {
	if k.Before(s.next.at(process)) {
		s.update(process, k, l)
	}
}

// mayReport reports whether the worker still has to report in the oldest open phase. It is false once the
// bound has passed the stage's time limit.
func (w *worker[M]) mayReport() bool {
	return w.hasWindows && !w.window.reported && w.window.bound.Time() <= w.run.timeLimit
}

// report sends the worker's report for the oldest open phase to all workers, itself included. Under
// [Trace] it also ends the current row of the trace's CSV.
func (w *worker[M]) report() {
	if t := w.run.trace; t != nil {
		if err := t.endRow(); err != nil {
			w.run.fail(err)
		}
	}
	parity, bound := controlKind(w.window.closedPhases&1), earlier(w.window.output.min(), w.window.sent) // parity is evenReport or oddReport
	w.window.reported, w.window.sent = true, never
	for other := range int32(w.run.Workers) {
		if other != w.number {
			w.sendControl(other, controlMessage[M]{kind: parity, bound: bound})
		}
	}
	w.receiveReport(parity, bound)
}

// receiveReport adds a report to its phase. The last report closes the phase, and wakes each
// process that now has a safe event.
func (w *worker[M]) receiveReport(parity controlKind, bound key) {
	win := &w.window
	ph := &win.phases[parity]
	ph.min = earlier(ph.min, bound)
	ph.reports++
	if ph.reports < w.run.Workers {
		return
	}
	win.bound, win.reported, *ph = later(win.bound, ph.min), false, phase{min: never}
	win.closedPhases++
	// Capping the bound leaves out the processes that have no event, whose key is never.
	for _, i := range win.next.upTo(earlier(win.bound, scalarheap.NewKey(noTimeLimit, math.MaxUint64))) {
		w.wake(&w.ports[i])
	}
}
