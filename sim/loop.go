package sim

import (
	"github.com/lockstep/lockstep/internal/bank"
	"github.com/lockstep/lockstep/internal/event"
)

// This file has what runs one replication at a time, for a model's source and for its pure-Go form.

// An eventLoop hands out the events of one round.
type eventLoop struct {
	*Sim
	budget, ran int
}

// next ends the last event and begins the next. It fails if the budget is spent, or the next event is too late for this round.
func (l *eventLoop) next() (time float64, tag int64, ok bool) {
	c, list := &l.control, l.scalar
	var e event.Event
	if list != nil {
		list.Settle()
		e = list.Next()
	} else {
		if l.ran > 0 {
			l.vector.Settle(&c.until)
		}
		l.vector.Begin()
		e = l.vector.Next()
	}
	if l.ran == l.budget || !(e.Time < c.until) || c.halted.Load() {
		return 0, 0, false
	}
	if e.Time == c.now {
		c.stall()
	}
	if c.now, l.ran = e.Time, l.ran+1; list != nil {
		list.Pop(e)
	}
	return e.Time, e.Tag, true
}

func (l *eventLoop) end() {
	if l.control.events += int64(l.ran); l.scalar != nil {
		l.scalar.ShrinkIfSparse(l.ran)
	}
}

func advanceSource[M any, P Model[M]](r *replication[M], budget int) {
	loop := eventLoop{Sim: &r.sim, budget: budget}
	for {
		_, tag, ok := loop.next()
		if !ok {
			loop.end()
			return
		}
		P(&r.model).Handle(&r.sim, eventOf(event.Event{Tag: tag}))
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
