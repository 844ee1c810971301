package sim

import (
	"github.com/lockstep/lockstep/internal/kernel/bank"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// This file has what runs one replication at a time, for a model's source and for its pure-Go form.

// An eventLoop hands out the events of one round.
type eventLoop struct {
	*Sim
	budget, ran int
}

// NextEvent ends the last event and begins the next. It fails if the budget is spent, or the next event is too late for this round.
func (l *eventLoop) NextEvent() (time float64, tag int64, ok bool) {
	var e event.Event
	switch list := l.scalar; {
	case list == nil:
		if e = l.nextInVector(); !l.isDue(e) {
			return 0, 0, false
		}
	case list.IsShort():
		if e = list.NextShort(); !l.isDue(e) {
			return 0, 0, false
		}
		list.PopShort()
	default:
		list.Settle()
		if e = list.Next(); !l.isDue(e) {
			return 0, 0, false
		}
		list.Pop(e)
	}
	c := &l.control
	before := c.now
	if c.now, l.ran = e.Time, l.ran+1; e.Time == before {
		c.stall()
	}
	return e.Time, e.Tag, true
}

func (l *eventLoop) isDue(e event.Event) bool {
	return l.ran < l.budget && e.Time < l.control.until && !l.control.halted.Load()
}

func (l *eventLoop) nextInVector() event.Event {
	if l.ran > 0 {
		l.vector.Settle(&l.control.until)
	}
	l.vector.Begin()
	return l.vector.Next()
}

func (l *eventLoop) end() {
	if l.control.events += int64(l.ran); l.scalar != nil {
		l.scalar.ShrinkIfSparse(l.ran)
	}
}

func advanceSource[M any, P Model[M]](model P, s *Sim, budget int) {
	loop := eventLoop{Sim: s, budget: budget}
	for {
		_, tag, ok := loop.NextEvent()
		if !ok {
			loop.end()
			return
		}
		model.Handle(s, eventOf(event.Event{Tag: tag}))
	}
}

func (s *Sim) list() bank.EventList {
	if s.scalar != nil {
		return s.scalar
	}
	return &s.vector
}

// startScalar runs the model's Start in one lane.
func (m *machine) startScalar(lane int) {
	s := m.sims[lane]
	if s.scalar != nil {
		m.scalar.start(lane)
		s.scalar.Settle()
		return
	}
	s.vector.Clear()
	m.scalar.start(lane)
	s.vector.SettleStart()
}

// finishScalar runs the model's Finish in one lane.
func (m *machine) finishScalar(lane int) {
	s := m.sims[lane]
	if s.vector.BeginFinish(); s.scalar != nil {
		s.scalar.Reset(int(s.control.limit))
	}
	m.scalar.finish(lane)
}
