package sim

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/intrinsic"
)

// The functions start, advance and finish are all of a replication that runs the
// model's code. The scalar path calls them, and unify, which knows them by name,
// makes a marked model's kernels from them. So all that a model can call is in
// unify's subset. A float argument passes through float64() on its way into a sum,
// which keeps Go from fusing that with a product in the model.

type replication[M any] struct {
	sim   Sim
	model M
}

//nolint:unused // unify uses it
type finisher[M any] interface {
	*M
	Finish(*Sim)
}

func start[M any, P Model[M]](r *replication[M]) {
	s := &r.sim
	for i := range s.front.sorted {
		s.front.sorted[i] = none()
	}
	s.front.clearWaiting()
	P(&r.model).Start(s)
	s.settle()
}

// advance runs at most so many events of the front.
func advance[M any, P Model[M]](r *replication[M], budget int) {
	s, c := &r.sim, &r.sim.control
	ran := budget
	for i := range budget {
		next := s.front.sorted[0]
		if intrinsic.Seldom(!(next.Time < c.until) || intrinsic.Halted(c.halted)) {
			ran = i
			break
		}
		if intrinsic.Seldom(next.Time == c.now) {
			c.stall()
		}
		c.now = next.Time
		s.front.clearWaiting()
		P(&r.model).Handle(s, eventOf(next))
		s.settle()
	}
	c.events += int64(ran)
	s.front.clearWaiting() // or a kernel would carry them from event to event
}

// finish is for kernels. The scalar path finds the method at run time.
//
//nolint:unused // unify uses it
func finish[M any, P finisher[M]](r *replication[M]) {
	r.sim.front.clearWaiting()
	P(&r.model).Finish(&r.sim)
}

func (c *control) stall() {
	if c.stalledAt != c.now {
		c.stalledAt, c.stalls = c.now, 0
	}
	if c.stalls++; c.stalls > c.limit.perInstant() {
		panic(fmt.Sprintf("sim: over %d events in a row have not advanced the clock; end the loop of zero delays, or raise Options.Limit", c.limit.perInstant()))
	}
}
