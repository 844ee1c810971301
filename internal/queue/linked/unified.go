package linked

import (
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Profiled is what unify writes for a scalar queue whose Insert and DeleteMin are
// marked for profiles.
type Profiled interface {
	Lanes
	InsertProfile(p *unified.Profile, active lanes.Mask, time []float64, id []uint32)
	DeleteMinProfile(p *unified.Profile, active lanes.Mask, time []float64, id []uint32)
}

// A Unified is a [Queue] in vector form, and a [unified.Profiler].
type Unified struct {
	*base
	profiled Profiled
}

// base keeps the field private.
type base = Queue

// New returns a queue whose lanes newLanes makes. The constructor's name is for errors.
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
	u.lanes = counting{u.profiled, deleteMin, insert}
	return deleteMin, insert
}

type counting struct {
	Profiled
	deletes, inserts *unified.Profile
}

func (c counting) Insert(active lanes.Mask, time []float64, id []uint32) {
	c.InsertProfile(c.inserts, active, time, id)
}

func (c counting) DeleteMin(active lanes.Mask, time []float64, id []uint32) {
	c.DeleteMinProfile(c.deletes, active, time, id)
}
