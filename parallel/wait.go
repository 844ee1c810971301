package parallel

// wait returns when there is mail or the stage is over.
func (w *worker[M]) wait() {
	r := w.run
	r.waiting.Add(1)
	defer r.waiting.Add(-1)
	called := func() bool { return w.mailbox.filled.Load() || r.halted.Load() }
	if w.spinner.Spin(called) {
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
