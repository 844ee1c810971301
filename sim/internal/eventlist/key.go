package eventlist

import (
	"math"

	"github.com/lockstep/lockstep/internal/event"
)

// A key is an event's place in the order of a tree, as a number of 128 bits. From the
// top down it has:
//
//	63 bits  the time, which is not negative
//	16 bits  the rank, plus 2¹⁵
//	25 bits  a serial number, which orders ties
//	24 bits  the event's slot in the tree
//
// The top bit of each word is inverted, since AVX2 compares only signed numbers.
type key struct{ high, low int64 }

const (
	slotBits   = 24
	serialBits = 25
	topBit     = math.MinInt64

	maxSlots  = 1 << slotBits
	maxSerial = 1<<serialBits - 1
)

func keyOf(e event.Event, serial, slot int) key {
	rank := uint64(e.Tag^topBit) >> event.NameBits << event.NameBits
	return key{
		high: int64(math.Float64bits(e.Time)<<1|rank>>63) ^ topBit,
		low:  (int64(rank<<1) | int64(serial)<<slotBits | int64(slot)) ^ topBit,
	}
}

// noKey is the key of a free slot. It follows all others, and has the slot 0, which
// holds no event.
func noKey() key { return keyOf(none(), 0, 0) }

func (k key) slot() int { return int(k.low & (maxSlots - 1)) }

func (k key) time() float64 { return math.Float64frombits(uint64(k.high^topBit) >> 1) }

// bound returns an event with the key's time and rank, and no name.
func (k key) bound() event.Event {
	rank := uint64(k.high)<<63 | uint64(k.low^topBit)>>1
	return event.Event{Time: k.time(), Tag: int64(rank>>event.NameBits<<event.NameBits) ^ topBit}
}

func (k key) less(other key) bool {
	limit := other.high
	if k.low < other.low {
		limit++
	}
	return k.high < limit
}

func (k key) min(other key) key {
	if other.less(k) {
		k = other
	}
	return k
}

func (k key) xor(other key) key { return key{k.high ^ other.high, k.low ^ other.low} }

// none is the event that stands in an empty place.
func none() event.Event { return event.Event{Time: math.Inf(1)} }
