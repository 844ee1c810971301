package parallel

import (
	"math/bits"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
)

// A key puts all events of a run in one order, in which each comes after the one
// that caused it. No two events have the same rank. From the top, a rank has
// the bit instant, the sender's count and the sender's ID.
//
// A key also serves as a bound: every message that is still to come is after it.
// No count is 0, so a key of rank 0 is before all events at its time.
type key = scalarheap.Key

// instant marks an event that was sent with no delay.
const instant = 1 << 63

var never = scalarheap.Never

// idMask returns the bits of a rank that hold the sender. The fewer they are, the longer
// the counts last.
func idMask(processes int) uint64 { return 1<<bits.Len(uint(processes-1)) - 1 }

func earlier(a, b key) key {
	if b.Before(a) {
		return b
	}
	return a
}

func later(a, b key) key {
	if a.Before(b) {
		return b
	}
	return a
}
