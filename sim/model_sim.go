package sim

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/sim/internal/compiled/state"
)

// Model lists the methods that a pointer to a model M must have. Start sets up a
// replication at time 0, and Handle runs each of its events.
//
// A model may also have the method Finish(*Sim). It runs once, when the
// replication has ended, and can record what it derives from the statistics. See
// [Report] for metrics whose names are not known until run time.
type Model[M any] interface {
	*M
	Start(*Sim)
	Handle(*Sim, Event)
}

// A Kind is the type of an event, such as an arrival. Each model declares its own constants.
type Kind uint8

// An Event is the kind and the id that were given to [Sim.Schedule].
type Event struct {
	Kind Kind
	ID   int // from 0 to 2⁴⁰-1; the model gives it its meaning
}

// A Sim is the clock and the event list of one replication. A model gets it in
// each call, and must not keep it.
type Sim struct{ state state.Sim }

// Now returns the simulated time.
func (s *Sim) Now() float64 { return s.state.Control.Now }

// Measured returns the time since the statistics were started: since the end of
// the warm-up, or until then since time 0.
func (s *Sim) Measured() float64 { return s.state.Control.Measured() }

// Replication returns the replication's number, which counts from 0.
func (s *Sim) Replication() int { return s.state.Control.Replication }

// Schedule makes an event happen after a delay. Events with equal times and ranks run in the
// order in which they were scheduled, and one with a delay of +Inf never runs. It
// panics if the delay is negative or NaN, or the id is out of range.
func (s *Sim) Schedule(delay float64, kind Kind, id int) {
	s.add(event.Event{Time: s.timeAfter(delay), Tag: packName(kind, id)})
}

// ScheduleRanked is Schedule with a rank from -32768 to 32767. Of events with
// equal times, those of a lower rank run first. Schedule gives the rank 0.
func (s *Sim) ScheduleRanked(delay float64, kind Kind, id, rank int) {
	s.add(event.Event{Time: s.timeAfter(delay), Tag: packRank(rank) | packName(kind, id)})
}

// ScheduleAt is like Schedule, but takes a time, which must not be in the past. The event gets
// exactly that time, whereas Schedule(time-s.Now(), …) may be off by a rounding error.
func (s *Sim) ScheduleAt(time float64, kind Kind, id int) {
	s.add(event.Event{Time: s.checkedTime(time), Tag: packName(kind, id)})
}

// ScheduleRankedAt is ScheduleAt with a rank.
func (s *Sim) ScheduleRankedAt(time float64, kind Kind, id, rank int) {
	s.add(event.Event{Time: s.checkedTime(time), Tag: packRank(rank) | packName(kind, id)})
}

// Cancel removes the pending event with the given kind and id. If there are several, it
// removes the one that would run first. It does nothing if there is none.
func (s *Sim) Cancel(kind Kind, id int) {
	if name := packName(kind, id); intrinsic.PureGo() {
		intrinsic.Cancel(name)
	} else if intrinsic.OutsideKernel() && s.state.Scalar != nil {
		s.state.Scalar.Cancel(name)
	} else {
		s.state.Vector.Cancel(name)
	}
}

// Reschedule is Cancel and then Schedule, so the event has the rank 0.
func (s *Sim) Reschedule(delay float64, kind Kind, id int) {
	s.Cancel(kind, id)
	s.Schedule(delay, kind, id)
}

// RunsNext lets Handle skip the event list for an event without a delay. It reports true only if such an event
// would be the next to run, whatever its rank. It then counts that event as run, and Handle must do the event's
// work at once, as its last act. Otherwise Handle must schedule it. The results are the same either way. Outside
// generated code it always reports false, so a trace shows every event.
func (s *Sim) RunsNext() bool {
	c := &s.state.Control
	if intrinsic.PureGo() {
		return intrinsic.RunsNext()
	}
	if intrinsic.OutsideKernel() || !(c.Now < c.Until) || !s.state.Vector.AllAfter(c.Now) {
		return false
	}
	c.Events++
	c.CountStall()
	return true
}

// Stop ends the replication, at the present time, when the running method returns.
func (s *Sim) Stop() { s.state.Control.Until = math.Inf(-1) }

// add puts an event into the event list. Its three branches are for the kernels' pure-Go form (generated
// Go for one lane), for the model's source with an eventlist.Scalar, and for an eventlist.Vector. The generator compiles
// only the branch that applies.
func (s *Sim) add(e event.Event) {
	if intrinsic.PureGo() { //nolint:gocritic // the generator leaves out a branch of an if, but no case of a switch
		intrinsic.AddEvent(e.Time, e.Tag)
	} else if intrinsic.OutsideKernel() && s.state.Scalar != nil {
		s.state.Scalar.Add(e)
	} else {
		s.state.Vector.Add(e)
	}
}

func (s *Sim) timeAfter(delay float64) float64 {
	if !(delay >= 0) {
		panicBadDelay(delay)
	}
	return s.state.Control.Now + float64(delay) // the conversion prevents a fused multiply-add with a product in the model
}

func (s *Sim) checkedTime(time float64) float64 {
	if !(time >= s.state.Control.Now) {
		panicBadTime(time)
	}
	return math.Abs(time) // which turns -0 into 0
}

// An event's tag is one integer. From the top down it has the rank, the kind and the id. The last two are the
// event's name.

// packRank returns the bits of an event's tag that hold its rank.
func packRank(rank int) int64 {
	intrinsic.GiveRank()
	if uint(rank-math.MinInt16)>>16 != 0 {
		panicBadRank(rank)
	}
	return int64(rank) << event.NameBits
}

// packName returns the bits of an event's tag that hold its kind and id.
func packName(kind Kind, id int) int64 {
	if uint64(id)>>event.IDBits != 0 {
		panicBadID(id)
	}
	return int64(kind)<<event.IDBits | int64(id)
}

// unpackEvent returns the kind and the id in an event's tag.
func unpackEvent(e event.Event) Event {
	return Event{Kind(uint64(e.Tag) >> event.IDBits), int(e.Tag & (1<<event.IDBits - 1))}
}

// The panics are functions of their own so that Go inlines the checks.

//go:noinline
func panicBadDelay(delay float64) {
	panic(fmt.Sprintf("sim: the delay is %v; use 0 or more, or +Inf for never", delay))
}

//go:noinline
func panicBadTime(time float64) {
	panic(fmt.Sprintf("sim: the event's time is %v; use the present or later, or +Inf for never", time))
}

//go:noinline
func panicBadRank(rank int) {
	panic(fmt.Sprintf("sim: the rank is %d; use -32768 to 32767", rank))
}

//go:noinline
func panicBadID(id int) {
	panic(fmt.Sprintf("sim: the event's id is %d; use 0 to 2⁴⁰-1", id))
}
