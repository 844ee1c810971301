// Package unified defines a vector of independent priority queues, one in each lane, that are all
// worked on at once. Code that runs one algorithm in all lanes in this way is called unified, after
// Chuang, Rego and Mathur, "An Application of Program Unification to Priority Queue Vectorization".
//
// Packages heap, orderedlist, skew, splay, skiplist and calendar implement it. All
// give the same results on every instruction set, and differ only in speed.
//
// A [Profile] counts how well the lanes of a queue, or of a function that the command unify
// generated, stay in step. A [SpeedupModel] turns those counts into a prediction.
package unified

import (
	"errors"
	"fmt"

	"github.com/lockstep/lockstep/lanes"
)

// The limits of every queue.
const (
	MaxWidth = 1 << 16 // lanes
	MaxLen   = 1 << 24 // events in one lane
)

// A Queue holds, in each lane, events that have a time and an id.
//
// Events leave in order of time, and equal times in the order of their insertion.
// Negative times and infinities are ordinary times, -0 ties with +0, and a time
// comes back with the bits that it had. An id is the caller's to choose, and
// need not be unique.
//
// A method works on the active lanes only, and leaves the other lanes' elements of time and id
// untouched. It panics, before it changes anything, if a mask or slice does not have one element
// for each lane. A queue allocates only when it grows, migrates (see calendar.Auto) or is being
// profiled. No method, not even Min, is safe for concurrent use.
type Queue interface {
	// Lanes returns the width.
	Lanes() int

	// Len returns the number of events in a lane.
	Len(lane int) int

	// Insert adds an event to each active lane. If a time is NaN, or a lane
	// cannot grow, it returns a [*LaneError] and no lane changes.
	Insert(active lanes.Mask, time []float64, id []uint32) error

	// DeleteMin removes each active lane's earliest event and stores it in time
	// and id. It sets found to the active lanes that had one, and reports
	// whether there was any. found may be the same mask as active.
	DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool

	// Min is DeleteMin without the removal.
	Min(active, found lanes.Mask, time []float64, id []uint32) bool

	// Reset empties the active lanes. The queue keeps its memory.
	Reset(active lanes.Mask)
}

// A Canceler is a queue that can remove an event by its id.
type Canceler interface {
	// Cancel removes each active lane's earliest event with the given id. It
	// sets found to the active lanes that had one, and reports whether there
	// was any. found may be the same mask as active.
	Cancel(active, found lanes.Mask, id []uint32) bool
}

// The causes of a [LaneError], for [errors.Is].
var (
	ErrNaN  = errors.New("time is NaN; use a number or an infinity")
	ErrFull = errors.New("no room for another event")
)

// A LaneError says in which lane an Insert failed, and why.
type LaneError struct {
	Lane int
	Err  error
}

func (e *LaneError) Error() string { return fmt.Sprintf("lane %d: %v", e.Lane, e.Err) }

// Unwrap returns the cause.
func (e *LaneError) Unwrap() error { return e.Err }
