package parallel

import (
	"errors"
	"fmt"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
)

// A Port is a process's handle on the run. It may be used only within a call of that
// process's Start or Handle. A call that breaks a rule has no effect, and ends the run with a
// [ProcessError] once the process returns.
type Port[M any] struct {
	run     *run[M]
	worker  *worker[M] // nil under EventList
	process Process[M]
	id      ID

	now          key    // the key of the last event handled
	tieCount     uint64 // the Lamport count that orders equal times, shifted to its place in a key's rank
	checksum     uint64
	lookahead    lookahead
	sources      idSet
	destinations idSet

	inbox         scalarheap.Heap[M] // the pending events; unused under EventList
	queued        bool               // the process is in its worker's ready list
	index         int                // the process's index in its worker's ports
	recordedRanks []uint64           // the ranks of the process's events, which Ideal records and then consumes
	nullState[M]
}

// ID returns the process's own ID.
func (p *Port[M]) ID() ID { return p.id }

// Now returns the time of the event that is being handled, or 0 in Start.
func (p *Port[M]) Now() float64 { return p.now.Time() }

// Send is [Port.SendAt] for the time Now plus delay.
func (p *Port[M]) Send(to ID, delay float64, message M) {
	if delay < 0 {
		p.fail(fmt.Errorf("it sends with a delay of %v; use 0 or more", delay))
		return
	}
	p.SendAt(to, p.now.Time()+delay, message)
}

// SendAt sends a message to be handled at the given time, which must not be before Now. Unless it
// is for the process itself, it must go to a destination and respect the lookahead. A message for
// the horizon or later is checked, and then dropped. The message is copied each time that it is
// queued, so send a large one by pointer, and do not touch it afterwards.
func (p *Port[M]) SendAt(to ID, time float64, message M) {
	r := p.run
	p.tieCount += r.idMask + 1 // adds 1 to the count, which lies above the ID's bits
	if !(time >= p.now.Time()) || p.tieCount >= zeroDelayBit || to != p.id && (time < p.lookahead.promised || !p.destinations.has(to)) {
		p.fail(p.sendError(to, time))
		return
	}
	rank := p.tieCount | uint64(p.id)
	if now := p.now.Time(); time == now {
		time, rank = now, rank|zeroDelayBit // this also turns a time of -0 into +0
	}
	k := scalarheap.NewKey(time, rank)
	switch {
	case time >= r.Horizon: // the event is dropped
	case p.worker == nil:
		r.events.Insert(k, envelope[M]{message, int32(to)})
	default:
		p.worker.send(k, envelope[M]{message, int32(to)})
	}
}

// An envelope is a message with the ID of its recipient.
type envelope[M any] struct {
	message M
	to      int32
}

// sendError returns the reason why SendAt has rejected a message.
func (p *Port[M]) sendError(to ID, time float64) error {
	switch model := p.run.model; {
	case !model.has(to):
		return p.unknownIDError(to)
	case !(time >= p.now.Time()):
		return fmt.Errorf("it sends to %q for time %v; use the present time or a later one", model.names[to], time)
	case p.tieCount >= zeroDelayBit:
		return errors.New("its count for breaking ties has run out; use a shorter horizon, or fewer processes")
	case !p.destinations.has(to):
		return fmt.Errorf("it sends to %q, which is not one of its destinations; use Model.Connect or Port.AddDestination", model.names[to])
	default:
		return fmt.Errorf("it sends to %q for time %v, but its lookahead has promised nothing before %v; send later, or declare a shorter lookahead", model.names[to], time, p.lookahead.promised)
	}
}

func (p *Port[M]) unknownIDError(id ID) error {
	return fmt.Errorf("there is no process %d; use an ID from 0 to %d", id, len(p.run.ports)-1)
}

// fail ends the run with a [ProcessError] at the process's current time.
func (p *Port[M]) fail(cause error) { p.run.fail(p.errorAt(p.now.Time(), cause)) }

func (p *Port[M]) errorAt(time float64, cause error) *ProcessError {
	return &ProcessError{Process: p.run.model.names[p.id], Time: time, Cause: cause}
}
