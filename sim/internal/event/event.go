// Package event is the form in which a simulation keeps a pending event.
package event

//go:generate go tool unify -library

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// An Event is a time, and a tag that has from the top down a signed rank, a kind and an id.
type Event struct {
	Time float64
	Tag  int64
}

// The widths of the fields of a tag. The kind and the id make up the event's name.
const (
	IDBits   = 40
	NameBits = IDBits + 8
	RankBits = 64 - NameBits
)

// SortedSize is how many of its earliest events a lane keeps sorted, and out of its tree or queue.
const SortedSize = 32

// Fires reports whether the event's time is finite.
func (e Event) Fires() bool { return e.Time <= math.MaxFloat64 }

// Name returns the tag without its rank.
func (e Event) Name() int64 { return e.Tag & (1<<NameBits - 1) }

// Rank returns the rank.
func (e Event) Rank() int64 { return e.Tag >> NameBits }

// Before reports whether e runs before an event that was scheduled earlier.
func (e Event) Before(other Event) bool {
	if !intrinsic.Ranked() {
		return e.Time < other.Time
	}
	// Times are not negative, so their bits have their order.
	time := int64(math.Float64bits(e.Time))
	if e.Tag|(1<<NameBits-1) < other.Tag {
		time--
	}
	return time < int64(math.Float64bits(other.Time))
}
