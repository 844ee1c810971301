package parallel

import (
	"sync"
	"sync/atomic"

	"github.com/lockstep/lockstep/parallel/internal/team"
)

// A batch is mail from one worker to another. Its events are delivered before its control messages
// are read, and batches keep their order. So a control message that promises no more events before
// some key (a bound) never overtakes an event that was sent before it.
type batch[M any] struct {
	events   []remoteEvent[M]
	controls []controlMessage[M]
}

// A remoteEvent is an event for a process on another worker.
type remoteEvent[M any] struct {
	key
	envelope[M]
}

// A controlMessage is a message of the protocol, as opposed to one of the model.
type controlMessage[M any] struct {
	kind   controlKind
	worker int32            // for a subscription, the worker that subscribes
	mirror *channelClock[M] // for a null message or a subscription; only the subscriber changes it
	bound  key              // for a null message or a report
}

type controlKind uint8

const (
	evenReport controlKind = iota // a worker's bound for a window (see windowState); the kind is the phase's parity
	oddReport
	nullMessage  // a new bound for a mirror, the recipient's copy of a process's channelClock
	subscription // asks for a process's null messages, to update a mirror
)

func (b *batch[M]) empty() bool { return len(b.events) == 0 && len(b.controls) == 0 }

func (b *batch[M]) reset() {
	clear(b.events)
	b.events, b.controls = b.events[:0], b.controls[:0]
}

// A mailer is the part of a worker that sends and receives mail.
type mailer[M any] struct {
	outgoing     []batch[M] // the unsent mail for each worker
	recipients   []int32    // the workers whose outgoing batch is not empty
	unsentEvents int        // the number of events in those batches
	incoming     batch[M]   // the buffer that receive swaps with the mailbox's
	spinner      team.Spinner

	_       cacheLine
	mailbox mailbox[M]
	_       cacheLine
}

// A mailbox is the only part of a worker that other workers write.
type mailbox[M any] struct {
	mu     sync.Mutex
	filled atomic.Bool // the batch is not empty; atomic, so that it can be polled without the lock
	parked bool        // the worker is blocked on wakeup, or about to be
	batch[M]
	wakeup chan struct{}
}

func (m *mailer[M]) initMail(workers int) {
	m.outgoing = make([]batch[M], workers)
	m.spinner = team.NewSpinner(workers)
	m.mailbox.wakeup = make(chan struct{}, 1)
}

// batchFor returns the outgoing batch for a worker. The caller must add something to it.
func (m *mailer[M]) batchFor(worker int32) *batch[M] {
	b := &m.outgoing[worker]
	if b.empty() {
		m.recipients = append(m.recipients, worker)
	}
	return b
}

// sendControl queues a control message for a worker, until the next flush.
func (m *mailer[M]) sendControl(worker int32, c controlMessage[M]) {
	b := m.batchFor(worker)
	b.controls = append(b.controls, c)
}

// send delivers an event at once if w runs its recipient, and otherwise queues it until the next
// flush.
func (w *worker[M]) send(k key, e envelope[M]) {
	destination := w.run.placement[e.to]
	if destination == w.number {
		w.deliver(k, e)
		return
	}
	w.window.sent = earlier(w.window.sent, k)
	b := w.batchFor(destination)
	b.events = append(b.events, remoteEvent[M]{k, e})
	w.unsentEvents++
}

// flush moves all outgoing mail to the recipients' mailboxes, and wakes the recipients. It ends the
// stage if a mailbox gets too full.
func (w *worker[M]) flush() {
	for _, number := range w.recipients {
		b, to := &w.outgoing[number], w.run.workers[number]
		box := &to.mailbox
		box.mu.Lock()
		box.events, box.controls = append(box.events, b.events...), append(box.controls, b.controls...)
		box.filled.Store(true)
		to.unpark()
		// A recipient that is slow, or has no core, cannot notice that its mail is piling up.
		overfull := len(box.events) > to.pendingLimit/4
		box.mu.Unlock()
		if overfull {
			w.run.endStage()
		}
		b.reset()
	}
	w.recipients, w.unsentEvents = w.recipients[:0], 0
}

// receive processes the mail in w's mailbox, and reports whether there was any. Its replies to
// subscriptions wait for the next flush.
func (w *worker[M]) receive() bool {
	box := &w.mailbox
	if !box.filled.Load() {
		return false
	}
	box.mu.Lock()
	w.incoming, box.batch = box.batch, w.incoming
	box.filled.Store(false)
	box.mu.Unlock()

	for _, e := range w.incoming.events {
		w.deliver(e.key, e.envelope)
	}
	for _, c := range w.incoming.controls {
		switch c.kind {
		case evenReport, oddReport:
			w.receiveReport(c.kind, c.bound)
		case nullMessage:
			w.advanceClock(c.mirror, c.bound)
		case subscription:
			w.subscribe(c.worker, c.mirror)
		}
	}
	w.incoming.reset()
	return true
}
