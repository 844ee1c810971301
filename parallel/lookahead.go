package parallel

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
)

// A lookahead is what a process has promised about the times of its messages. It is computed from
// the process's own events alone, so whether a message violates it does not depend on timing.
type lookahead struct {
	delay, earliest, latest float64 // the arguments of SetLookaheadWithin, which apply from the next event
	promised                float64 // no message may be earlier, given the events so far and the current one
}

// earliestSend returns the earliest time for which the process may send from when it starts to handle
// an event at time now. It is monotonic in now. It avoids min and max, which are slower because they
// handle NaN, and no value here is NaN.
func (l *lookahead) earliestSend(now float64) float64 {
	t := now + l.delay
	if t > l.latest {
		t = l.latest
	}
	if t < l.earliest {
		t = l.earliest
	}
	if t < l.promised {
		t = l.promised
	}
	return t
}

// earliestOutput returns a lower bound on the keys of all messages that the process will still
// send, given that none of its further events is before the key input. The paper calls this the
// earliest output time.
func (l *lookahead) earliestOutput(input key) key {
	if t := l.earliestSend(input.Time()); t > input.Time() {
		return scalarheap.NewKey(t, 0)
	}
	return scalarheap.NewKey(input.Time(), max(input.Rank(), zeroDelayBit))
}

// SetLookahead promises that, from the next event on, the process sends no message for a time
// before that of the event plus delay. The longer the delay, the more the workers can do at once.
// It starts as 0. A process that never sends should set it to +Inf. The sum is rounded as in
// [Port.Send], and a time that was computed in another way may fall just short of it.
//
// A promise cannot be taken back. Once an event at time 10 has been handled with a lookahead
// of 5, no message may be for a time before 15, whatever the lookahead is by then.
// The lookahead does not restrict the events that a process sends to itself.
func (p *Port[M]) SetLookahead(delay float64) { p.SetLookaheadWithin(delay, 0, math.Inf(1)) }

// SetLookaheadWithin is [Port.SetLookahead] for a process that knows more: the promised time,
// that of the event plus delay, is raised to earliest or lowered to latest. A busy server
// has an earliest time. A server whose job will leave at a known time, unless
// something intervenes, has a latest one.
func (p *Port[M]) SetLookaheadWithin(delay, earliest, latest float64) {
	switch {
	case !(delay >= 0):
		p.fail(fmt.Errorf("its lookahead is %v; use 0 or more", delay))
	case !(earliest <= latest):
		p.fail(fmt.Errorf("its lookahead is within %v and %v; give the earlier time first", earliest, latest))
	default:
		p.lookahead.delay, p.lookahead.earliest, p.lookahead.latest = delay, earliest, latest
	}
}
