package eventlist

import (
	"math"

	"github.com/lockstep/lockstep/sim/internal/event"
)

// A key is an event's place in the order of a tree, as a number of 128 bits. An event that
// runs earlier has a greater key, so that zero can stand for no event.
type key struct {
	high int64 // the bits of +Inf less those of the time
	// low has from the top down the complement of the rank, a serial number, and the
	// event's slot. The tree's size decides where the last two meet.
	low int64
}

const (
	maxSlots = 1 << (event.NameBits / 2) // which leaves as many serial numbers
	infinity = 0x7ff0_0000_0000_0000
	rankMask = -1 << event.NameBits
)

// keyOf takes the serial number and the slot as one.
func keyOf(e event.Event, serialAndSlot int64) key {
	return key{infinity - int64(math.Float64bits(e.Time)), ^e.Tag&rankMask | serialAndSlot}
}

func (k key) time() float64 { return math.Float64frombits(uint64(infinity - k.high)) }

// bound returns an event with the key's time and rank, and no name.
func (k key) bound() event.Event { return event.Event{Time: k.time(), Tag: ^k.low & rankMask} }

// beats reports whether k runs before another key.
func (k key) beats(other key) bool {
	high := k.high
	if other.low < k.low {
		high++
	}
	return other.high < high
}

// winner returns the first of two keys to run.
func winner(a, b key) key { return pick(b.beats(a), b, a) }

// inOrder returns two keys in the order in which they run.
func inOrder(a, b key) (first, second key) {
	if b.beats(a) {
		a, b = b, a
	}
	return a, b
}

func pick(condition bool, yes, no key) key {
	if condition {
		no = yes
	}
	return no
}

// none returns the empty event.
func none() event.Event { return event.Event{Time: math.Inf(1)} }
