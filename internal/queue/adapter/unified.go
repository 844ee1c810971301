package adapter

import (
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Profiled is implemented by the vector type that the command unify generates for a scalar queue
// whose Insert and DeleteMin have the directive //lockstep:profile.
type Profiled interface {
	Lanes
	InsertProfile(p *unified.Profile, active lanes.Mask, time []float64, id []uint32)
	DeleteMinProfile(p *unified.Profile, active lanes.Mask, time []float64, id []uint32)
}

// A Unified is a [Queue] whose lanes run as SIMD kernels. It is also a [unified.Profiler].
type Unified struct {
	*base
	profiled Profiled
}

// base is an alias so that the embedded field is not exported.
type base = Queue

// NewUnified is [NewQueue] for lanes that unify has generated. newLanes is their constructor.
func NewUnified[T any, P Pointer[T], L interface {
	Profiled
	WithLane(lane int, f func(*T))
}](constructor string, width, capacity int, newLanes func(width int) L) (*Unified, error) {
	q, err := NewQueue[T, P](constructor, width, capacity, newLanes)
	if err != nil {
		return nil, err
	}
	return &Unified{q, q.lanes.(L)}, nil
}

// Profile makes the queue record each later DeleteMin and Insert.
func (u *Unified) Profile() (deleteMin, insert *unified.Profile) {
	deleteMin, insert = u.core.Profile()
	u.lanes = profilingLanes{u.profiled, deleteMin, insert}
	return deleteMin, insert
}

// profilingLanes is a [Lanes] that records each Insert and DeleteMin in a profile.
type profilingLanes struct {
	Profiled
	deletes, inserts *unified.Profile
}

func (c profilingLanes) Insert(active lanes.Mask, time []float64, id []uint32) {
	c.InsertProfile(c.inserts, active, time, id)
}

func (c profilingLanes) DeleteMin(active lanes.Mask, time []float64, id []uint32) {
	c.DeleteMinProfile(c.deletes, active, time, id)
}
