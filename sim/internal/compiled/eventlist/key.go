package eventlist

import (
	"math"

	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// A key is a 128-bit number that orders the events of a tree. An event that runs earlier has a greater key, so
// that the zero key can stand for no event.
type key struct {
	high int64 // the bits of +Inf minus the bits of the time
	// low holds, from the high bits down, the complement of the rank, a serial number, and the event's slot.
	// The slot takes tree.slotBits bits, and the serial number gets the rest.
	low int64
}

const (
	// A key's serial number and slot share the bits that an event's tag gives to its name.
	maxSlots     = 1 << (event.NameBits / 2) // the largest tree has as many serial numbers as slots
	infinityBits = 0x7ff0_0000_0000_0000
	rankMask     = -1 << event.NameBits
)

// keyOf returns e's key. serialAndSlot holds the serial number and the slot, already shifted into place.
func keyOf(e event.Event, serialAndSlot int64) key {
	return key{infinityBits - int64(math.Float64bits(e.Time)), ^e.Tag&rankMask | serialAndSlot}
}

func (k key) time() float64 { return math.Float64frombits(uint64(infinityBits - k.high)) }

// asBound returns an event with k's time and rank but no name, for comparisons. The zero key gives an event
// with the time +Inf.
func (k key) asBound() event.Event { return event.Event{Time: k.time(), Tag: ^k.low & rankMask} }

// beats reports whether k runs before other, that is, whether k is the greater number. It carries the
// comparison of the low words into the high words.
func (k key) beats(other key) bool {
	high := k.high
	if other.low < k.low {
		high++
	}
	return other.high < high
}

// winner returns whichever of a and b runs first.
func winner(a, b key) key { return pick(b.beats(a), b, a) }

// ordered returns a and b in the order in which they run.
func ordered(a, b key) (first, second key) {
	if b.beats(a) {
		a, b = b, a
	}
	return a, b
}

// pick returns yes if condition is true, and otherwise no.
func pick(condition bool, yes, no key) key {
	if condition {
		no = yes
	}
	return no
}

// none returns the empty event.
func none() event.Event { return event.Event{Time: math.Inf(1)} }
