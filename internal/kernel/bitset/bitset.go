// Package bitset is the representation of lanes.Mask. Other packages of this module convert a mask to a Set to
// reach its words. The package also has the checks of widths and lane numbers that those packages share.
package bitset

import (
	"fmt"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A Set holds one bit for each lane. It is a single pointer, so that the queues' methods get all their
// arguments in registers.
//
// Bits past the width are always zero. Kernels rely on that to stay inside the caller's slices.
type Set struct{ body *body }

type body struct {
	words []uint64
	width int
}

// New returns an empty set.
func New(width int) Set { return Over(make([]uint64, WordsFor(width)), width) }

// Over returns a set that is stored in words, which must be zero.
func Over(words []uint64, width int) Set { return Set{&body{words[:WordsFor(width)], width}} }

// WordsFor returns the number of words in a set of the given width.
func WordsFor(width int) int { return int((uint(width) + layout.Tile - 1) / layout.Tile) }

// Width returns the number of lanes.
func (s Set) Width() int {
	if s.body == nil {
		return 0
	}
	return s.body.width
}

// Words returns the bits: lane i is bit i%64 of word i/64.
func (s Set) Words() []uint64 {
	if s.body == nil {
		return nil
	}
	return s.body.words
}

// Full reports whether s has the given width and all its lanes are set. It reads one word only, so it
// reports false for any width above 64.
func (s Set) Full(width int) bool {
	return s.body != nil && s.body.width == width && bits.TrailingZeros64(^s.body.words[0]) == width
}

// Overlap reports whether a and b, the words of two sets of the same width, have a lane in common.
func Overlap(a, b []uint64) bool {
	for i, word := range a {
		if word&b[i] != 0 {
			return true
		}
	}
	return false
}

// CheckWidth panics unless got, the width of an argument, equals want. The message names the function and the
// argument.
func CheckWidth(function, argument string, got, want int) {
	if got != want {
		panic(widthError{function, argument, got, want})
	}
}

// CheckLane panics unless lane is from 0 to width-1. The message names the function.
func CheckLane(function string, lane, width int) {
	if uint(lane) >= uint(width) {
		panic(laneError{function, lane, width})
	}
}

// These errors format their messages only when asked, which keeps the checks small enough to inline.

type widthError struct {
	function, argument string
	got, want          int
}

func (e widthError) Error() string {
	return fmt.Sprintf("%s: %s has width %d; it must have width %d", e.function, e.argument, e.got, e.want)
}

type laneError struct {
	function    string
	lane, width int
}

func (e laneError) Error() string {
	return fmt.Sprintf("%s: lane %d is out of range for width %d", e.function, e.lane, e.width)
}
