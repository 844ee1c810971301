package runner

import (
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/sim/internal/compiled/state"
)

// An EventLoop takes the events of one round in scalar mode from a replication's event list. It serves
// the model's source and the kernels' pure-Go form. Vector kernels have their own loop, in package sim's step advance.
type EventLoop struct {
	Sim         *state.Sim
	budget, ran int // the most events that the round may run, and how many it has run
}

// NextEvent ends the previous event, and begins the next by advancing the clock to it. It returns the event's time,
// and its tag, which packs its rank, kind and id. It reports false if the round is over: the budget is used up, the
// next event is not before Control.Until, or the run has halted.
func (l *EventLoop) NextEvent() (time float64, tag int64, ok bool) {
	var e event.Event
	switch list := l.Sim.Scalar; {
	case list == nil: // see simulator.onlyVectorList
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

// RunsNext implements sim.Sim.RunsNext for the pure-Go form.
func (l *EventLoop) RunsNext() bool {
	c, list := &l.Sim.Control, l.Sim.Scalar
	if list == nil || !(c.Now < c.Until) || !list.AllAfter(c.Now) {
		return false
	}
	c.Events++
	c.CountStall()
	return true
}

func (l *EventLoop) mayRun(e event.Event) bool {
	return l.ran < l.budget && e.Time < l.Sim.Control.Until && !l.Sim.Control.Halted.Load()
}

// nextInVectorList ends the previous event in the lane's eventlist.Vector, and returns the earliest one.
func (l *EventLoop) nextInVectorList() event.Event {
	list := &l.Sim.Vector
	if l.ran > 0 {
		list.EndEvent(&l.Sim.Control.Until)
	}
	list.BeginEvent()
	return list.Next()
}

// end must be called after the round's last event. It adds the round's events to the replication's count.
func (l *EventLoop) end() {
	l.Sim.Control.Events += int64(l.ran)
	if l.Sim.Scalar != nil {
		l.Sim.Scalar.ShrinkIfSparse(l.ran)
	}
}
