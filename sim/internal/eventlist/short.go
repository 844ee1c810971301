package eventlist

import (
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/sim/internal/event"
)

// A shortList holds a few events for ordinary Go. Where a new event belongs is as good as random, so
// a sorted array would cost a mispredicted branch each time. Here an event stays in its slot, and
// an insertion only counts the events that come earlier, and shifts the numbers of the slots.
type shortList struct {
	times [shortSize]int64 // the bits, which have the same order; vacant in a free slot
	tags  [shortSize]int64

	// The slots of the first inHead events are in head, from the low bits up. Those of the others
	// are in tail, from index count-1 down to inHead. What else the two hold is some slot's number.
	head uint64
	tail [shortSize]uint8
	free [shortSize]uint8 // from index count on

	count  int
	reach  int  // the slots from here on have never been used
	ranked bool // some event has had a rank
}

const (
	slotWidth = 5
	shortSize = 1 << slotWidth
	slotMask  = shortSize - 1
	inHead    = 64 / slotWidth
	lastShift = slotWidth * (inHead - 1)
	headMask  = 1<<(slotWidth*inHead) - 1
	vacant    = math.MaxInt64
)

func (l *shortList) clear() {
	l.count, l.reach, l.ranked = 0, 0, false
	for i := range l.times {
		l.times[i], l.free[i] = vacant, uint8(i)
	}
}

// slotOf returns the slot of the event that has i others before it.
func (l *shortList) slotOf(i int) uint64 {
	if i < inHead {
		return l.head >> (slotWidth * i & 63) & slotMask
	}
	return uint64(l.tail[l.inTail(i)]) & slotMask
}

// inTail takes the number of events before one to its index in tail. It is its own inverse.
func (l *shortList) inTail(i int) int { return (l.count - 1 - i + inHead) & slotMask }

func (l *shortList) eventIn(slot uint64) event.Event {
	return event.Event{Time: math.Float64frombits(uint64(l.times[slot])), Tag: l.tags[slot]}
}

// at returns the event that has i others before it.
func (l *shortList) at(i int) event.Event { return l.eventIn(l.slotOf(i)) }

// first and removeFirst are at(0) and remove(0), but Go can inline them.
func (l *shortList) first() event.Event { return l.eventIn(l.head & slotMask) }

func (l *shortList) removeFirst() {
	slot, count := l.head&slotMask, (l.count-1)&slotMask
	l.head = l.head>>slotWidth | uint64(l.tail[count])<<lastShift
	l.times[slot], l.free[count], l.count = vacant, uint8(slot), count
}

// remove removes at(i).
func (l *shortList) remove(i int) {
	slot, count := l.slotOf(i), (l.count-1)&slotMask
	if i < inHead {
		before := uint64(1)<<(slotWidth*i&63) - 1
		l.head = l.head&before | l.head>>slotWidth&^before | uint64(l.tail[count])<<lastShift
	} else {
		copy(l.tail[l.inTail(i):], l.tail[l.inTail(i)+1:l.count])
	}
	l.times[slot], l.free[count], l.count = vacant, uint8(slot), count
}

// cancel removes the first event that has a name, and reports whether there was one.
func (l *shortList) cancel(name int64) bool {
	hasName := func(slot uint64) bool { return event.Event{Tag: l.tags[slot&slotMask]}.Name() == name }
	for i, slots, n := 0, l.head, min(l.count, inHead); i < n; i, slots = i+1, slots>>slotWidth {
		if hasName(slots) {
			l.remove(i)
			return true
		}
	}
	for place := l.count - 1; place >= inHead; place-- {
		if hasName(uint64(l.tail[place&slotMask])) {
			l.remove(l.inTail(place))
			return true
		}
	}
	return false
}

// countLess returns n+1 if x < y and otherwise n, by a subtraction and an add with carry. Neither x nor y may be negative.
func countLess(n, x, y int64) int64 {
	_, borrow := bits.Sub64(uint64(x), uint64(y), 0)
	sum, _ := bits.Add64(uint64(n), 0, borrow)
	return int64(sum)
}

// add puts an event behind those of its time and rank. There must be room.
func (l *shortList) add(e event.Event) {
	count := l.count & slotMask
	time, slot := int64(math.Float64bits(e.Time)), uint64(l.free[count])&slotMask
	l.reach, l.ranked = max(l.reach, int(slot)+1), l.ranked || e.Rank() != 0

	var earlier int64
	if l.ranked {
		// An event of a higher rank is later even at the same time. No sum overflows, as a time is finite.
		for i, other := range l.times[:l.reach] {
			earlier += 1 + (time+(e.Rank()-l.tags[i&slotMask]>>event.NameBits)>>63-other)>>63
		}
	} else {
		for i, next := 0, time+1; i < l.reach; i += 4 {
			t := (*[4]int64)(l.times[i&(slotMask&^3):])
			earlier = countLess(earlier, t[0], next)
			earlier = countLess(earlier, t[1], next)
			earlier = countLess(earlier, t[2], next)
			earlier = countLess(earlier, t[3], next)
		}
	}
	if l.times[slot], l.tags[slot], l.count = time, e.Tag, count+1; earlier < inHead {
		shift := slotWidth * earlier & 63
		before := uint64(1)<<shift - 1
		l.tail[count] = uint8(l.head >> lastShift)
		l.head = l.head&before | slot<<shift | l.head&^before<<slotWidth&headMask
		return
	}
	place := l.inTail(int(earlier))
	copy(l.tail[place+1:], l.tail[place:count])
	l.tail[place] = uint8(slot)
}
