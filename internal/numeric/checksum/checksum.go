// Package checksum folds the events of a run into one word, so that two runs can be compared.
package checksum

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/streamkey"
)

// Event folds an event into a lane's checksum, sum, which starts at 0, and returns the new checksum. The
// kernel asm.HoldAdvance does the same in each lane.
func Event(sum uint64, time float64, id uint32) uint64 {
	return (bits.RotateLeft64(sum, layout.ChecksumRotation) + math.Float64bits(time)) ^ uint64(id)
}

// Lane folds the next lane's checksum, sum, into total, which starts at 0, and returns the new total.
func Lane(total, sum uint64) uint64 {
	return (bits.RotateLeft64(total, layout.ChecksumRotation) + sum) * 0x9e3779b97f4a7c15
}

// Lanes folds the checksums of all lanes into one, with [Lane].
func Lanes(sums []uint64) (total uint64) {
	for _, sum := range sums {
		total = Lane(total, sum)
	}
	return total
}

// Pair returns a hash of a and b. A sum of such hashes does not depend on their order, so each worker can keep
// a partial sum.
func Pair(a, b uint64) uint64 { return streamkey.Mix(streamkey.Mix(a+1) + b) }

// Text formats a checksum for tables and JSON.
func Text(sum uint64) string { return fmt.Sprintf("%016x", sum) }
