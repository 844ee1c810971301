package parallel

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
)

// A lookahead is what a process has promised about its messages. It is worked out from
// the process's own events alone, so a breach does not depend on timing.
type lookahead struct {
	delay, earliest, latest float64 // for the next event
	floor                   float64 // from the events so far, the current one included
}

// after returns the time before which nothing is sent, once an event at now is handled.
// It never falls as now rises. Nothing here is NaN, which min and max would spend time on.
func (l *lookahead) after(now float64) float64 {
	t := now + l.delay
	if t > l.latest {
		t = l.latest
	}
	if t < l.earliest {
		t = l.earliest
	}
	if t < l.floor {
		t = l.floor
	}
	return t
}

// output returns a bound on all further messages, if no further event is before input.
// This is the paper's earliest output time.
func (l *lookahead) output(input key) key {
	if t := l.after(input.Time()); t > input.Time() {
		return scalarheap.NewKey(t, 0)
	}
	return scalarheap.NewKey(input.Time(), max(input.Rank(), instant))
}

// SetLookahead promises that, from the next event on, the process sends no message for a time
// before that of the event plus delay. The longer it is, the more the workers can do at once.
// It starts as 0. A process that never sends should set it to +Inf. The sum is rounded as in
// [Port.Send], and a time that was worked out in another way may fall just short of it.
//
// A promise cannot be taken back. Once an event at time 10 has been handled with a lookahead
// of 5, no message may be for a time before 15, whatever the lookahead is by then.
// Events that a process sends to itself are free of all this.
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
