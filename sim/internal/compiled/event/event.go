// Package event defines how a simulation stores a pending event: a time and a tag, in two words.
package event

//go:generate go tool unify -library

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// An Event is a time and a tag. From the high bits down, the tag holds a signed rank, a kind and an id. An
// Event whose time is +Inf is empty: it stands for no event.
type Event struct {
	Time float64
	Tag  int64
}

// The widths in bits of the fields of a tag. The kind and the id together are the event's name.
const (
	IDBits   = 40
	NameBits = IDBits + 8
	RankBits = 64 - NameBits
)

// SortedSize is how many of its earliest events a lane keeps in a sorted array: see package eventlist.
const SortedSize = 32

// Exists reports whether e is a real event, with a finite time, and not the empty event.
func (e Event) Exists() bool { return e.Time <= math.MaxFloat64 }

// Name returns the tag without its rank.
func (e Event) Name() int64 { return e.Tag & (1<<NameBits - 1) }

// Rank returns the rank. Of two events with the same time, the one with the lower rank runs first.
func (e Event) Rank() int64 { return e.Tag >> NameBits }

// Before reports whether e runs before other, given that other was scheduled first and so wins a tie of time
// and rank. With ranks, one empty event can be before another, so a true result does not imply e.Exists().
func (e Event) Before(other Event) bool {
	if !intrinsic.Ranked() {
		return e.Time < other.Time
	}
	// Times are not negative, so their bits, as integers, have the same order as the times. If e has the lower
	// rank, subtracting 1 from its bits makes it win a tie. Setting all of e's name bits compares only ranks.
	time := int64(math.Float64bits(e.Time))
	if e.Tag|(1<<NameBits-1) < other.Tag {
		time--
	}
	return time < int64(math.Float64bits(other.Time))
}
