// Package lanes operates on slices that hold one element for each lane, under a
// mask that says which lanes are active.
//
// Every function leaves the elements of inactive lanes alone, whatever they
// hold, and gives the same bits on every instruction set, except for the
// payload of a NaN that arithmetic produces. None allocates. A mask that receives
// a result is replaced whole, so a comparison clears its inactive lanes.
//
// A function panics before it changes anything if a slice or mask does not have
// the width of the active mask, if a slice that it writes overlaps another
// without being the same slice, or if [cpufeat.Active] fails.
package lanes

import (
	"fmt"
	"iter"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A Mask is a set of lanes. Copies share their bits, as copies of a slice share
// their elements. The zero Mask has width 0.
//
// Methods panic on a lane that is out of range, and on masks of unequal width.
type Mask bitset.Set

// NewMask returns a mask of the given width with no lane active. It panics if
// width is negative.
func NewMask(width int) Mask {
	if width < 0 {
		panic(fmt.Sprintf("lanes: a mask's width is %d; use 0 or more", width))
	}
	return Mask(bitset.New(width))
}

// All returns a new mask of the given width with every lane active.
func All(width int) Mask {
	m := NewMask(width)
	m.SetAll()
	return m
}

func (m Mask) words() []uint64 { return bitset.Set(m).Words() }

// Width returns the number of lanes, active or not.
func (m Mask) Width() int { return bitset.Set(m).Width() }

// locate returns the word that holds a lane's bit, and a mask of that bit.
func (m Mask) locate(lane int) (word *uint64, bit uint64) {
	bitset.CheckLane("lanes.Mask", lane, m.Width())
	return &m.words()[uint(lane)/layout.Tile], 1 << (uint(lane) % layout.Tile)
}

// Set makes a lane active.
func (m Mask) Set(lane int) {
	word, bit := m.locate(lane)
	*word |= bit
}

// Clear makes a lane inactive.
func (m Mask) Clear(lane int) {
	word, bit := m.locate(lane)
	*word &^= bit
}

// Has reports whether a lane is active.
func (m Mask) Has(lane int) bool {
	word, bit := m.locate(lane)
	return *word&bit != 0
}

// SetAll makes every lane active.
func (m Mask) SetAll() {
	for i := range m.words() {
		m.words()[i] = ^uint64(0) >> max(0, layout.Tile-(m.Width()-i*layout.Tile))
	}
}

// ClearAll makes every lane inactive.
func (m Mask) ClearAll() { clear(m.words()) }

// Any reports whether any lane is active.
func (m Mask) Any() bool {
	for _, word := range m.words() {
		if word != 0 {
			return true
		}
	}
	return false
}

// Count returns the number of active lanes.
func (m Mask) Count() int {
	n := 0
	for _, word := range m.words() {
		n += bits.OnesCount64(word)
	}
	return n
}

// Active returns the active lanes in increasing order. The loop's body may clear the lane that it is given.
func (m Mask) Active() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range m.words() {
			for ; word != 0; word &= word - 1 {
				if !yield(i*layout.Tile + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Copy sets m to the lanes of a.
func (m Mask) Copy(a Mask) { m.combine("lanes.Mask.Copy", a, a, func(x, _ uint64) uint64 { return x }) }

// And sets m to the lanes that are in both a and b. Either may be m.
func (m Mask) And(a, b Mask) {
	m.combine("lanes.Mask.And", a, b, func(x, y uint64) uint64 { return x & y })
}

// Or sets m to the lanes that are in a or b. Either may be m.
func (m Mask) Or(a, b Mask) {
	m.combine("lanes.Mask.Or", a, b, func(x, y uint64) uint64 { return x | y })
}

// AndNot sets m to the lanes that are in a but not in b. Either may be m.
func (m Mask) AndNot(a, b Mask) {
	m.combine("lanes.Mask.AndNot", a, b, func(x, y uint64) uint64 { return x &^ y })
}

// combine sets each word of m to op of the words of a and b. method names the caller in a panic.
func (m Mask) combine(method string, a, b Mask, op func(x, y uint64) uint64) {
	bitset.CheckWidth(method, "a", a.Width(), m.Width())
	bitset.CheckWidth(method, "b", b.Width(), m.Width())
	dst, x, y := m.words(), a.words(), b.words()
	for i := range dst {
		dst[i] = op(x[i], y[i])
	}
}

// String returns a digit for each lane, lane 0 first: 1 if it is active.
func (m Mask) String() string {
	digits := make([]byte, m.Width())
	for lane := range digits {
		digits[lane] = '0'
		if m.Has(lane) {
			digits[lane] = '1'
		}
	}
	return string(digits)
}
