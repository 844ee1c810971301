package sim

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// This file has the entry points of a model's kernels, called its steps: start, advance and
// finish. Unify knows them by name, and compiles each for a marked model, together with
// everything that it calls. All files named model_*.go must therefore keep to the subset of Go that unify can compile.

// A replication is all the state that the kernels work on in one lane. The runner's type of the same name has the
// same layout.
//
//nolint:unused // unify uses it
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
	r.sim.state.Vector.BeginStart()
	P(&r.model).Start(&r.sim)
	r.sim.state.Vector.EndStart()
}

// advance runs up to budget events. It returns early if the next one is not before Control.Until, which Stop and EndEvent may lower.
//
//nolint:unused // unify uses it
func advance[M any, P Model[M]](r *replication[M], budget int) {
	s, c := &r.sim, &r.sim.state.Control
	ran := budget
	for i := range budget {
		next := s.state.Vector.Next()
		if intrinsic.Seldom(!(next.Time < c.Until)) {
			ran = i
			break
		}
		if intrinsic.Seldom(next.Time == c.Now) {
			c.CountStall()
		}
		c.Now = next.Time
		s.state.Vector.BeginEvent()
		P(&r.model).Handle(s, unpackEvent(next))
		s.state.Vector.EndEvent(&c.Until)
	}
	c.Events += int64(ran)
	s.state.Vector.BeginEvent() // no event follows; this clears the last event's staged insertions, so that the kernel need not store them
}

//nolint:unused // unify uses it
func finish[M any, P finisher[M]](r *replication[M]) {
	r.sim.state.Vector.BeginFinish()
	P(&r.model).Finish(&r.sim)
}

// Each step also has a pure-Go form: generated Go that runs one lane. Those forms are compiled from the
// next three functions, and leave the event list to the runner's EventLoop.

//nolint:unused // unify uses it
func startPureGo[M any, P Model[M]](r *replication[M]) { P(&r.model).Start(&r.sim) }

//nolint:unused // unify uses it
func advancePureGo[M any, P Model[M]](r *replication[M]) {
	for {
		time, tag, ok := intrinsic.NextEvent()
		if !ok {
			return
		}
		r.sim.state.Control.Now = time // NextEvent has set it already, but the generator must see that it changes
		P(&r.model).Handle(&r.sim, unpackEvent(event.Event{Tag: tag}))
	}
}

//nolint:unused // unify uses it
func finishPureGo[M any, P finisher[M]](r *replication[M]) { P(&r.model).Finish(&r.sim) }
