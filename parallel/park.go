package parallel

// wait returns when another worker has sent w mail, or the stage has ended (see stage.go). It spins
// first, and then parks: it blocks on its wakeup channel. The last worker to park ends the stage.
func (w *worker[M]) wait() {
	r := w.run
	r.waiting.Add(1)
	defer r.waiting.Add(-1)
	shouldWake := func() bool { return w.mailbox.filled.Load() || r.stageEnded.Load() }
	if w.spinner.Spin(shouldWake) {
		return
	}
	w.mailbox.mu.Lock()
	park := !shouldWake()
	w.mailbox.parked = park
	w.mailbox.mu.Unlock()
	if !park {
		return
	}
	if r.awake.Add(-1) == 0 {
		r.endStage() // nobody is left to send mail
	}
	<-w.mailbox.wakeup
}

// unpark wakes the worker if it is parked. The caller holds its mailbox's lock.
func (w *worker[M]) unpark() {
	if w.mailbox.parked {
		w.mailbox.parked = false
		w.run.awake.Add(1)
		w.mailbox.wakeup <- struct{}{}
	}
}

// endStage tells all workers to stop, and wakes those that are parked.
func (r *run[M]) endStage() {
	if r.stageEnded.Swap(true) {
		return
	}
	for _, w := range r.workers {
		w.mailbox.mu.Lock()
		w.unpark()
		w.mailbox.mu.Unlock()
	}
}
