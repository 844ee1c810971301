package eventlist

import (
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// A shortList is a sorted list of up to 32 events for ordinary Go. The position of a new event is as good as
// random, so insertion into a sorted array would mispredict a branch each time. Here an event never moves from
// its slot, and a separate list of slot numbers gives the order. An insertion counts the earlier events
// without branching, and then shifts slot numbers, which for the first headLen positions are packed into one
// word.
//
// An event's position is the number of events that run before it. An index that is in range already is often
// masked with slotMask, which spares Go a bounds check.
type shortList struct {
	times [shortSize]int64 // by slot: the time's bits, which have the same order as the times, or freeTime
	tags  [shortSize]int64 // by slot

	// headOrder packs the slots of the first headLen events, with the earliest in the low bits. tailOrder
	// holds the slots of the later events in reverse, from index count-1 down to headLen, so that removing the
	// first event moves none of them. The unused parts of both hold arbitrary slot numbers.
	headOrder uint64
	tailOrder [shortSize]uint8
	free      [shortSize]uint8 // the free slots, from index count on

	count     int  // of events
	slotsUsed int  // slots from this one on have not been used since clear
	ranked    bool // an event with a nonzero rank has been added since clear
}

const (
	shortSlotBits = 5
	shortSize     = 1 << shortSlotBits
	slotMask      = shortSize - 1
	headLen       = 64 / shortSlotBits
	lastShift     = shortSlotBits * (headLen - 1) // of the last slot number in headOrder
	headMask      = 1<<(shortSlotBits*headLen) - 1
	freeTime      = math.MaxInt64 // marks a free slot, and is later than every time
)

func (l *shortList) clear() {
	l.count, l.slotsUsed, l.ranked = 0, 0, false
	for i := range l.times {
		l.times[i], l.free[i] = freeTime, uint8(i)
	}
}

// slotOf returns the slot of the event at position i.
func (l *shortList) slotOf(i int) uint64 {
	if i < headLen {
		return l.headOrder >> (shortSlotBits * i & 63) & slotMask
	}
	return uint64(l.tailOrder[l.tailIndex(i)]) & slotMask
}

// tailIndex converts a position to an index in tailOrder. It is its own inverse.
func (l *shortList) tailIndex(i int) int { return (l.count - 1 - i + headLen) & slotMask }

func (l *shortList) eventIn(slot uint64) event.Event {
	return event.Event{Time: math.Float64frombits(uint64(l.times[slot])), Tag: l.tags[slot]}
}

// at returns the event at position i.
func (l *shortList) at(i int) event.Event { return l.eventIn(l.slotOf(i)) }

// first is at(0), in a form that Go can inline. If the list is empty, the time is NaN.
func (l *shortList) first() event.Event { return l.eventIn(l.headOrder & slotMask) }

// removeFirst is remove(0), in a form that Go can inline.
func (l *shortList) removeFirst() {
	slot, count := l.headOrder&slotMask, (l.count-1)&slotMask
	l.headOrder = l.headOrder>>shortSlotBits | uint64(l.tailOrder[count])<<lastShift
	l.times[slot], l.free[count], l.count = freeTime, uint8(slot), count
}

// remove removes the event at position i.
func (l *shortList) remove(i int) {
	slot, count := l.slotOf(i), (l.count-1)&slotMask
	if i < headLen {
		before := uint64(1)<<(shortSlotBits*i&63) - 1
		l.headOrder = l.headOrder&before | l.headOrder>>shortSlotBits&^before | uint64(l.tailOrder[count])<<lastShift
	} else {
		copy(l.tailOrder[l.tailIndex(i):], l.tailOrder[l.tailIndex(i)+1:l.count])
	}
	l.times[slot], l.free[count], l.count = freeTime, uint8(slot), count
}

// cancel removes the earliest event with the given name, and reports whether there was one.
func (l *shortList) cancel(name int64) bool {
	hasName := func(slot uint64) bool { return event.Event{Tag: l.tags[slot&slotMask]}.Name() == name }
	for i, slots, n := 0, l.headOrder, min(l.count, headLen); i < n; i, slots = i+1, slots>>shortSlotBits {
		if hasName(slots) {
			l.remove(i)
			return true
		}
	}
	for place := l.count - 1; place >= headLen; place-- {
		if hasName(uint64(l.tailOrder[place&slotMask])) {
			l.remove(l.tailIndex(place))
			return true
		}
	}
	return false
}

// countLess returns n+1 if x < y, and otherwise n. It uses a subtraction and an add with carry in place of a
// branch. Neither x nor y may be negative.
func countLess(n, x, y int64) int64 {
	_, borrow := bits.Sub64(uint64(x), uint64(y), 0)
	sum, _ := bits.Add64(uint64(n), 0, borrow)
	return int64(sum)
}

// add inserts e behind all events of the same time and rank. The list must not be full.
func (l *shortList) add(e event.Event) {
	count := l.count & slotMask
	time, slot := int64(math.Float64bits(e.Time)), uint64(l.free[count])&slotMask
	l.slotsUsed, l.ranked = max(l.slotsUsed, int(slot)+1), l.ranked || e.Rank() != 0

	// earlier counts the events that run before e, and so is e's position. Being below time+1 includes ties. The
	// loop may read past slotsUsed, where freeTime counts for nothing.
	var earlier int64
	for i, next := 0, time+1; i < l.slotsUsed; i += 4 {
		t := (*[4]int64)(l.times[i&(slotMask&^3):])
		earlier = countLess(earlier, t[0], next)
		earlier = countLess(earlier, t[1], next)
		earlier = countLess(earlier, t[2], next)
		earlier = countLess(earlier, t[3], next)
	}
	for ; l.ranked && earlier > 0; earlier-- { // e goes ahead of the ties that have a higher rank
		if before := l.slotOf(int(earlier) - 1); l.times[before] != time || l.eventIn(before).Rank() <= e.Rank() {
			break
		}
	}
	l.times[slot], l.tags[slot], l.count = time, e.Tag, count+1
	if earlier < headLen {
		shift := shortSlotBits * earlier & 63
		before := uint64(1)<<shift - 1
		l.tailOrder[count] = uint8(l.headOrder >> lastShift)
		l.headOrder = l.headOrder&before | slot<<shift | l.headOrder&^before<<shortSlotBits&headMask
		return
	}
	place := l.tailIndex(int(earlier))
	copy(l.tailOrder[place+1:], l.tailOrder[place:count])
	l.tailOrder[place] = uint8(slot)
}
