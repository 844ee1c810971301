package parallel

import (
	"math/bits"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
)

// A key is an event's time and rank. Keys put all events of a run in one total order, in which each
// event comes after the one that caused it. No two events have the same rank. From the top down, a
// rank consists of zeroDelayBit, the sender's tie count and the sender's ID, which implement the
// three rules for equal times in the package's documentation.
//
// A key also serves as a bound: every message that is still to come is after it. No tie count is 0,
// so a key of rank 0 is before all events at its time.
type key = scalarheap.Key

// zeroDelayBit is set in the rank of an event that was sent with no delay.
const zeroDelayBit = 1 << 63

// never is the key after all events.
var never = scalarheap.Never

// idMask returns the mask of the bits of a rank that hold the sender's ID. It is as narrow as the
// number of processes allows, which leaves more bits for the tie count.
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
