package parallel

import (
	"errors"
	"fmt"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
)

// A Port is a process's side of the run. It may be used only within a call of that
// process's Start or Handle. A call that breaks a rule has no effect, and ends the run with a
// [ProcessError] once the process returns.
type Port[M any] struct {
	run     *run[M]
	worker  *worker[M] // nil under EventList
	process Process[M]
	id      ID

	now          key    // of the last event handled
	count        uint64 // in its place within a rank
	checksum     uint64
	lookahead    lookahead
	sources      idSet
	destinations idSet

	inbox  scalarheap.Heap[M]
	queued bool     // it is on its worker's list for a turn
	index  int      // among its worker's processes
	script []uint64 // the ranks of its events, which Ideal records and then uses up
	nullState[M]
}

// ID returns the process's own ID.
func (p *Port[M]) ID() ID { return p.id }

// Now returns the time of the event that is being handled.
func (p *Port[M]) Now() float64 { return p.now.Time() }

// Send is [Port.SendAt] for the time Now plus delay.
func (p *Port[M]) Send(to ID, delay float64, message M) {
	if delay < 0 {
		p.fail(fmt.Errorf("it sends with a delay of %v; use 0 or more", delay))
		return
	}
	p.SendAt(to, p.now.Time()+delay, message)
}

// SendAt sends a message that is to be handled at a time, which is not before Now. Unless it is
// for the process itself, it must go to a destination and keep to the lookahead.
// The message is copied as it is queued, so a large one is better sent by pointer, which
// the sender must then leave alone.
func (p *Port[M]) SendAt(to ID, time float64, message M) {
	r := p.run
	p.count += r.idMask + 1
	if !(time >= p.now.Time()) || p.count >= instant || to != p.id && (time < p.lookahead.floor || !p.destinations.has(to)) {
		p.fail(p.refusal(to, time))
		return
	}
	rank := p.count | uint64(p.id)
	if now := p.now.Time(); time == now {
		time, rank = now, rank|instant // now is never -0
	}
	k := scalarheap.NewKey(time, rank)
	switch {
	case time >= r.Horizon:
	case p.worker == nil:
		r.events.Insert(k, addressed[M]{message, int32(to)})
	default:
		p.worker.send(k, addressed[M]{message, int32(to)})
	}
}

// An addressed message is on its way.
type addressed[M any] struct {
	message M
	to      int32
}

func (p *Port[M]) refusal(to ID, time float64) error {
	switch model := p.run.model; {
	case !model.has(to):
		return p.unknown(to)
	case !(time >= p.now.Time()):
		return fmt.Errorf("it sends to %q for time %v; use the present time or a later one", model.names[to], time)
	case p.count >= instant:
		return errors.New("its count for breaking ties has run out; use a shorter horizon, or fewer processes")
	case !p.destinations.has(to):
		return fmt.Errorf("it sends to %q, which is not one of its destinations; use Model.Connect or Port.AddDestination", model.names[to])
	default:
		return fmt.Errorf("it sends to %q for time %v, but its lookahead has promised nothing before %v; send later, or declare less", model.names[to], time, p.lookahead.floor)
	}
}

func (p *Port[M]) unknown(id ID) error {
	return fmt.Errorf("there is no process %d; use an ID from 0 to %d", id, len(p.run.ports)-1)
}

func (p *Port[M]) fail(cause error) { p.run.fail(p.errorAt(p.now.Time(), cause)) }

func (p *Port[M]) errorAt(time float64, cause error) *ProcessError {
	return &ProcessError{Process: p.run.model.names[p.id], Time: time, Cause: cause}
}
