// Package checksum folds the events of a run into one word, by which two runs can be compared.
package checksum

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Event folds an event into a lane's sum, which starts at 0. The HoldAdvance
// kernel does the same by lane.
func Event(sum uint64, time float64, id uint32) uint64 {
	return (bits.RotateLeft64(sum, layout.ChecksumRotation) + math.Float64bits(time)) ^ uint64(id)
}

// Lane folds the next lane's sum into the total, which starts at 0.
func Lane(total, sum uint64) uint64 {
	return (bits.RotateLeft64(total, layout.ChecksumRotation) + sum) * 0x9e3779b97f4a7c15
}

// Lanes returns the total of the lanes' sums.
func Lanes(sums []uint64) (total uint64) {
	for _, sum := range sums {
		total = Lane(total, sum)
	}
	return total
}

// Pair returns a hash of two words. A sum of such hashes does not depend on their order,
// so workers can each keep a part of it.
func Pair(a, b uint64) uint64 { return scramble(scramble(a+1) + b) }

// scramble is the finalizer of SplitMix64.
func scramble(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Text returns a checksum as tables and JSON show it.
func Text(sum uint64) string { return fmt.Sprintf("%016x", sum) }
