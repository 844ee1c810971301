package scalarheap

import (
	"math"
	"math/bits"
)

// A Key is the priority of an event. It compares as one unsigned integer of 128 bits, of which
// High is the upper half, so the zero Key comes before all others.
//
// High holds the time, and Low breaks ties. [NewKey] makes the key for a time that is not negative.
// For a time of either sign, put the result of [EncodeTime] in High. Do not mix the two kinds of
// key in one heap.
type Key struct{ High, Low uint64 }

// NewKey returns the key for a time of +0 or more. rank breaks ties: of two keys with equal times,
// the one with the lower rank comes first.
func NewKey(time float64, rank uint64) Key { return Key{math.Float64bits(time), rank} }

// Never is the last key that [NewKey] can return. It stands for "no event".
var Never = NewKey(math.Inf(1), math.MaxUint64)

// Time returns the time that was given to [NewKey].
func (k Key) Time() float64 { return math.Float64frombits(k.High) }

// Rank returns the rank that was given to [NewKey].
func (k Key) Rank() uint64 { return k.Low }

// Before reports whether k comes before other.
func (k Key) Before(other Key) bool { return k.beforeBit(other) != 0 }

// beforeBit returns 1 if k comes before other, and otherwise 0. It takes no branch.
func (k Key) beforeBit(other Key) uint64 {
	_, borrow := bits.Sub64(k.Low, other.Low, 0)
	_, borrow = bits.Sub64(k.High, other.High, borrow)
	return borrow
}

const signBit = 1 << 63

// EncodeTime maps any time but NaN to an unsigned integer that compares as the time does. As -0
// and +0 map to the same integer, it also returns the time's sign bit, which [DecodeTime] needs.
func EncodeTime(time float64) (encoded, negative uint64) {
	word := math.Float64bits(time)
	negative = word >> 63
	// Negate the magnitude if the time is negative, and add 2⁶³ so that unsigned order applies.
	return (word&^signBit ^ -negative) + negative + signBit, negative
}

// DecodeTime is the inverse of [EncodeTime].
func DecodeTime(encoded, negative uint64) float64 {
	return math.Float64frombits(((encoded - signBit - negative) ^ -negative) | negative<<63)
}
