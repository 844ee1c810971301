package parallel

import (
	"math"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
)

// A window is one worker's part in the asynchronous computation of the earliest conditional
// event, from section 4.4 of the paper.
//
// In each phase every worker reports a bound on what its processes will send if they get
// nothing more, lowered to the earliest message that it has sent since its last report, as that
// may be under way. The least of a phase's reports bounds all that is still to come. A worker
// reports when it is blocked and has all reports of the last phase, so no more than two phases
// overlap, and their parity tells them apart.
type window struct {
	bound    key   // from the last phase that has closed
	closed   int64 // phases
	reported bool  // in the open phase
	sent     key   // the earliest message to another worker since the last report
	phases   [2]phase

	next, output *minTree // for each process: its earliest event, and the bound on what that leads to
}

type phase struct {
	reports int
	least   key
}

func newWindow(processes int) window {
	open := phase{least: never}
	return window{sent: never, phases: [2]phase{open, open}, next: newMinTree(processes), output: newMinTree(processes)}
}

// update takes note of a process's earliest event, or of its lookahead.
func (w *window) update(process int, next key, l *lookahead) {
	w.next.set(process, next)
	w.output.set(process, l.output(next))
}

// arrive is update for an event that may not be the earliest.
func (w *window) arrive(process int, k key, l *lookahead) {
	if k.Before(w.next.at(process)) {
		w.update(process, k, l)
	}
}

// mayReport is false once the window covers all that the stage allows.
func (w *worker[M]) mayReport() bool {
	return w.hasWindows && !w.window.reported && w.window.bound.Time() <= w.run.limit
}

func (w *worker[M]) report() {
	if t := w.run.trace; t != nil {
		if err := t.endRow(); err != nil {
			w.run.fail(err)
		}
	}
	parity, bound := noteKind(w.window.closed&1), earlier(w.window.output.min(), w.window.sent)
	w.window.reported, w.window.sent = true, never
	for other := range int32(w.run.Workers) {
		if other != w.number {
			w.tell(other, note[M]{kind: parity, bound: bound})
		}
	}
	w.collect(parity, bound)
}

// collect takes a report. The last of a phase gives a turn to each process that it frees.
func (w *worker[M]) collect(parity noteKind, bound key) {
	win := &w.window
	ph := &win.phases[parity]
	ph.least = earlier(ph.least, bound)
	if ph.reports++; ph.reports < w.run.Workers {
		return
	}
	win.bound, win.reported, *ph = later(win.bound, ph.least), false, phase{least: never}
	win.closed++
	for _, i := range win.next.upTo(earlier(win.bound, scalarheap.NewKey(noLimit, math.MaxUint64))) {
		w.wake(&w.ports[i])
	}
}
