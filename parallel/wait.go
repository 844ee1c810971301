package parallel

import (
	"runtime"
	"time"
)

// wait returns when there is mail or the stage is over.
func (w *worker[M]) wait() {
	r := w.run
	r.waiting.Add(1)
	defer r.waiting.Add(-1)
	called := func() bool { return w.mailbox.filled.Load() || r.halted.Load() }
	if w.spinner.spin(called) {
		return
	}
	w.mailbox.mu.Lock()
	park := !called()
	w.mailbox.parked = park
	w.mailbox.mu.Unlock()
	if !park {
		return
	}
	if r.awake.Add(-1) == 0 {
		r.halt() // nobody is left to send mail
	}
	<-w.mailbox.bell
}

// unpark wakes the worker if it is parked. The caller holds its mailbox's lock.
func (w *worker[M]) unpark() {
	if w.mailbox.parked {
		w.mailbox.parked = false
		w.run.awake.Add(1)
		w.mailbox.bell <- struct{}{}
	}
}

// halt ends the stage.
func (r *run[M]) halt() {
	if r.halted.Swap(true) {
		return
	}
	for _, w := range r.workers {
		w.mailbox.mu.Lock()
		w.unpark()
		w.mailbox.mu.Unlock()
	}
}

// A spinner waits without giving up its core, since waking a thread takes as long as
// hundreds of events. If the worker that it waits for needs that very core, spinning only does
// harm. So it sits out more and more waits while it fails.
type spinner struct {
	enabled        bool
	penalty, skips int
}

const (
	spinTime   = 200 * time.Microsecond
	maxPenalty = 256
)

// worthSpinning reports whether each of several workers can have a core.
func worthSpinning(workers int) bool {
	return workers > 1 && workers <= min(runtime.GOMAXPROCS(0), runtime.NumCPU())
}

// spin reports whether done has come true.
func (s *spinner) spin(done func() bool) bool {
	if !s.enabled {
		return false
	}
	if s.skips > 0 {
		s.skips--
		return false
	}
	for start := time.Now(); time.Since(start) < spinTime; {
		for range 64 {
			if done() {
				s.penalty /= 2
				return true
			}
		}
	}
	s.skips, s.penalty = s.penalty, min(2*s.penalty+1, maxPenalty)
	return false
}
