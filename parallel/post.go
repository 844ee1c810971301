package parallel

import (
	"sync"
	"sync/atomic"

	"github.com/lockstep/lockstep/parallel/internal/team"
)

// A batch is mail between workers. Its events are delivered before its notes are read,
// and batches keep their order, so a bound never overtakes an event that it has passed.
type batch[M any] struct {
	events []letter[M]
	notes  []note[M]
}

type letter[M any] struct {
	key
	addressed[M]
}

// A note is a message of the protocol.
type note[M any] struct {
	kind   noteKind
	worker int32      // of a subscription, its sender
	relay  *outlet[M] // of a null message or a subscription; only the listener's worker changes it
	bound  key        // of a null message or a report
}

type noteKind uint8

const (
	evenReport noteKind = iota
	oddReport
	nullMessage
	subscription
)

func (b *batch[M]) empty() bool { return len(b.events) == 0 && len(b.notes) == 0 }

func (b *batch[M]) reset() {
	clear(b.events)
	b.events, b.notes = b.events[:0], b.notes[:0]
}

// A post is a worker's mail, in both directions.
type post[M any] struct {
	outgoing   []batch[M] // for each worker
	addressees []int32    // the workers whose batch is not empty
	unsent     int        // events in those batches
	incoming   batch[M]
	spinner    team.Spinner

	_       cacheLine
	mailbox mailbox[M]
	_       cacheLine
}

// A mailbox is the part of a worker that others touch.
type mailbox[M any] struct {
	mu     sync.Mutex
	filled atomic.Bool // so that it can be polled without the lock
	parked bool
	batch[M]
	bell chan struct{}
}

func (p *post[M]) open(workers int) {
	p.outgoing = make([]batch[M], workers)
	p.spinner = team.NewSpinner(workers)
	p.mailbox.bell = make(chan struct{}, 1)
}

func (p *post[M]) batchFor(worker int32) *batch[M] {
	b := &p.outgoing[worker]
	if b.empty() {
		p.addressees = append(p.addressees, worker)
	}
	return b
}

func (p *post[M]) tell(worker int32, n note[M]) {
	b := p.batchFor(worker)
	b.notes = append(b.notes, n)
}

func (w *worker[M]) send(k key, e addressed[M]) {
	home := w.run.homes[e.to]
	if home == w.number {
		w.deliver(k, e)
		return
	}
	w.window.sent = earlier(w.window.sent, k)
	b := w.batchFor(home)
	b.events = append(b.events, letter[M]{k, e})
	w.unsent++
}

// flush hands over all outgoing mail.
func (w *worker[M]) flush() {
	for _, number := range w.addressees {
		b, to := &w.outgoing[number], w.run.workers[number]
		box := &to.mailbox
		box.mu.Lock()
		box.events, box.notes = append(box.events, b.events...), append(box.notes, b.notes...)
		box.filled.Store(true)
		to.unpark()
		// A worker that is slow, or has no core, cannot see for itself that it is crowded.
		crowded := len(box.events) > to.crowd/4
		box.mu.Unlock()
		if crowded {
			w.run.halt()
		}
		b.reset()
	}
	w.addressees, w.unsent = w.addressees[:0], 0
}

// receive deals with the mail, and reports whether there was any.
func (w *worker[M]) receive() bool {
	box := &w.mailbox
	if !box.filled.Load() {
		return false
	}
	box.mu.Lock()
	w.incoming, box.batch = box.batch, w.incoming
	box.filled.Store(false)
	box.mu.Unlock()

	for _, l := range w.incoming.events {
		w.deliver(l.key, l.addressed)
	}
	for _, n := range w.incoming.notes {
		switch n.kind {
		case evenReport, oddReport:
			w.collect(n.kind, n.bound)
		case nullMessage:
			w.raise(n.relay, n.bound)
		case subscription:
			w.subscribe(n.worker, n.relay)
		}
	}
	w.incoming.reset()
	return true
}
