package sim

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// The functions start, advance and finish are all of a replication that runs the
// model's code. Unify, which knows them by name, makes a marked model's kernels from
// them. So all that a model can call is in unify's subset. A float argument passes through
// float64() on its way into a sum, which keeps Go from fusing that with a product in the
// model.

type replication[M any] struct {
	sim   Sim
	model M
}

//nolint:unused // unify uses it
type finisher[M any] interface {
	*M
	Finish(*Sim)
}

//nolint:unused // unify uses it
func start[M any, P Model[M]](r *replication[M]) {
	r.sim.vector.Clear()
	P(&r.model).Start(&r.sim)
	r.sim.vector.SettleStart()
}

// advance runs events until its budget is spent, or the next one is not before until.
//
//nolint:unused // unify uses it
func advance[M any, P Model[M]](r *replication[M], budget int) {
	s, c := &r.sim, &r.sim.control
	ran := budget
	for i := range budget {
		next := s.vector.Next()
		if intrinsic.Seldom(!(next.Time < c.until)) {
			ran = i
			break
		}
		if intrinsic.Seldom(next.Time == c.now) {
			c.stall()
		}
		c.now = next.Time
		s.vector.Begin()
		P(&r.model).Handle(s, eventOf(next))
		s.vector.Settle(&c.until)
	}
	c.events += int64(ran)
	s.vector.Begin() // or a kernel would carry the waiting events from one turn to the next
}

//nolint:unused // unify uses it
func finish[M any, P finisher[M]](r *replication[M]) {
	r.sim.vector.BeginFinish()
	P(&r.model).Finish(&r.sim)
}

// The pure-Go forms of the steps are made from these. They leave the event list to an eventLoop.

//nolint:unused // unify uses it
func startPortable[M any, P Model[M]](r *replication[M]) { P(&r.model).Start(&r.sim) }

//nolint:unused // unify uses it
func advancePortable[M any, P Model[M]](r *replication[M]) {
	for {
		time, tag, ok := intrinsic.NextEvent()
		if !ok {
			return
		}
		r.sim.control.now = time // or the unifier would take it for a constant
		P(&r.model).Handle(&r.sim, eventOf(event.Event{Tag: tag}))
	}
}

//nolint:unused // unify uses it
func finishPortable[M any, P finisher[M]](r *replication[M]) { P(&r.model).Finish(&r.sim) }

func (c *control) stall() {
	if c.stalledAt != c.now {
		c.stalledAt, c.stalls = c.now, 0
	}
	if c.stalls++; c.stalls > c.limit.perInstant() {
		panic(fmt.Sprintf("sim: over %d events in a row have not advanced the clock; end the loop of zero delays, or raise Options.Limit", c.limit.perInstant()))
	}
}
