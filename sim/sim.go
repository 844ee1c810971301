package sim

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/event"
	"github.com/lockstep/lockstep/sim/internal/eventlist"
)

// Model is what a pointer to a model M must be able to do. Start sets up a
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

// A Kind tells one sort of event from another. Each model numbers its own.
type Kind uint8

// An Event is what was scheduled.
type Event struct {
	Kind Kind
	ID   int // from 0 to 2⁴⁰-1; the model gives it its meaning
}

// A Sim is the clock and the event list of one replication. A model gets it in
// each call, and must not keep it.
type Sim struct {
	control control
	// The events are in the scalar list if there is one, and else in the vector list.
	scalar *eventlist.Scalar
	vector eventlist.Vector
}

// control is the part of a Sim through which the steps and their driver speak.
type control struct {
	replication int
	now         float64
	measureFrom float64
	until       float64 // advance runs no event at or after this time; -Inf once the model has stopped
	events      int64

	// stalls counts the events that have found the clock at stalledAt already.
	stalledAt float64
	stalls    int
	limit     limit
	halted    *atomic.Bool // the run has been cancelled
}

// Now returns the simulated time.
func (s *Sim) Now() float64 { return s.control.now }

// Measured returns the time since the statistics were started: since the end of
// the warm-up, or until then since time 0.
func (s *Sim) Measured() float64 { return s.control.now - s.control.measureFrom }

// Replication returns the replication's number, which counts from 0.
func (s *Sim) Replication() int { return s.control.replication }

// Schedule makes an event happen after a delay. Events with equal times run in the
// order in which they were scheduled, and one with a delay of +Inf never runs. It
// panics if the delay is negative or NaN, or the id is out of range.
func (s *Sim) Schedule(delay float64, kind Kind, id int) {
	s.add(event.Event{Time: s.after(delay), Tag: nameOf(kind, id)})
}

// ScheduleRanked is Schedule with a rank from -32768 to 32767. Of events with
// equal times, those of a lower rank run first. Schedule gives the rank 0.
func (s *Sim) ScheduleRanked(delay float64, kind Kind, id, rank int) {
	s.add(event.Event{Time: s.after(delay), Tag: rankOf(rank) | nameOf(kind, id)})
}

// ScheduleAt is Schedule for a time, which must not be past. The event has exactly
// that time, which rounding can spoil in Schedule(time-s.Now(), …).
func (s *Sim) ScheduleAt(time float64, kind Kind, id int) {
	s.add(event.Event{Time: s.at(time), Tag: nameOf(kind, id)})
}

// ScheduleRankedAt is ScheduleAt with a rank.
func (s *Sim) ScheduleRankedAt(time float64, kind Kind, id, rank int) {
	s.add(event.Event{Time: s.at(time), Tag: rankOf(rank) | nameOf(kind, id)})
}

// Cancel removes the first to run of the pending events that have a kind and an
// id. It does nothing if there is none.
func (s *Sim) Cancel(kind Kind, id int) {
	if name := nameOf(kind, id); intrinsic.Portable() {
		intrinsic.Cancel(name)
	} else if intrinsic.OutsideKernel() && s.scalar != nil {
		s.scalar.Cancel(name)
	} else {
		s.vector.Cancel(name)
	}
}

// Reschedule is Cancel and then Schedule, so the event has the rank 0.
func (s *Sim) Reschedule(delay float64, kind Kind, id int) {
	s.Cancel(kind, id)
	s.Schedule(delay, kind, id)
}

// Stop ends the replication, at the present time, when the running method returns.
func (s *Sim) Stop() { s.control.until = math.Inf(-1) }

func (c *control) stopped() bool { return math.IsInf(c.until, -1) }

func (s *Sim) add(e event.Event) {
	if intrinsic.Portable() { //nolint:gocritic // the unifier leaves out a branch of an if, but no case of a switch
		intrinsic.AddEvent(e.Time, e.Tag)
	} else if intrinsic.OutsideKernel() && s.scalar != nil {
		s.scalar.Add(e)
	} else {
		s.vector.Add(e)
	}
}

// next returns the event that is due, between two events.
func (s *Sim) next() event.Event {
	if s.scalar != nil {
		return s.scalar.Next()
	}
	return s.vector.Next()
}

func (s *Sim) after(delay float64) float64 {
	if !(delay >= 0) {
		refuseDelay(delay)
	}
	return s.control.now + float64(delay)
}

func (s *Sim) at(time float64) float64 {
	if !(time >= s.control.now) {
		refuseTime(time)
	}
	return math.Abs(time) // it may be -0
}

func rankOf(rank int) int64 {
	intrinsic.GiveRank()
	if uint(rank-math.MinInt16)>>16 != 0 {
		refuseRank(rank)
	}
	return int64(rank) << event.NameBits
}

func nameOf(kind Kind, id int) int64 {
	if uint64(id)>>event.IDBits != 0 {
		refuseID(id)
	}
	return int64(kind)<<event.IDBits | int64(id)
}

func eventOf(e event.Event) Event {
	return Event{Kind(uint64(e.Tag) >> event.IDBits), int(e.Tag & (1<<event.IDBits - 1))}
}

//go:noinline
func refuseDelay(delay float64) {
	panic(fmt.Sprintf("sim: the delay is %v; use 0 or more, or +Inf for never", delay))
}

//go:noinline
func refuseTime(time float64) {
	panic(fmt.Sprintf("sim: the event's time is %v; use the present or later, or +Inf for never", time))
}

//go:noinline
func refuseRank(rank int) {
	panic(fmt.Sprintf("sim: the rank is %d; use -32768 to 32767", rank))
}

//go:noinline
func refuseID(id int) {
	panic(fmt.Sprintf("sim: the event's id is %d; use 0 to 2⁴⁰-1", id))
}
