package runner

import (
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/sim/internal/compiled/state"
)

// An EventLoop takes the events of one round in scalar mode from a replication's list. It serves
// the model's source and its pure-Go form. Vector kernels have their own loop, in package sim's step advance.
type EventLoop struct {
	Sim         *state.Sim
	budget, ran int
}

// NextEvent ends the previous event, and begins the next by advancing the clock to it. It
// reports false if the round is over: the budget is used up, or the next event is too late.
func (l *EventLoop) NextEvent() (time float64, tag int64, ok bool) {
	var e event.Event
	switch list := l.Sim.Scalar; {
	case list == nil:
		if e = l.nextInVectorList(); !l.mayRun(e) {
			return 0, 0, false
		}
	case list.IsShort():
		if e = list.NextShort(); !l.mayRun(e) {
			return 0, 0, false
		}
		list.PopShort()
	default:
		list.EndEvent()
		if e = list.Next(); !l.mayRun(e) {
			return 0, 0, false
		}
		list.Pop(e)
	}
	c := &l.Sim.Control
	before := c.Now
	c.Now = e.Time
	l.ran++
	if e.Time == before {
		c.CountStall()
	}
	return e.Time, e.Tag, true
}

func (l *EventLoop) mayRun(e event.Event) bool {
	return l.ran < l.budget && e.Time < l.Sim.Control.Until && !l.Sim.Control.Halted.Load()
}

func (l *EventLoop) nextInVectorList() event.Event {
	list := &l.Sim.Vector
	if l.ran > 0 {
		list.EndEvent(&l.Sim.Control.Until)
	}
	list.BeginEvent()
	return list.Next()
}

// end follows the round's last event.
func (l *EventLoop) end() {
	l.Sim.Control.Events += int64(l.ran)
	if l.Sim.Scalar != nil {
		l.Sim.Scalar.ShrinkIfSparse(l.ran)
	}
}
