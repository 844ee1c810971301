package eventlist

import (
	"math"

	"github.com/lockstep/lockstep/internal/event"
)

// A shortList holds a few events for ordinary Go. Where a new event belongs is as good as random, so
// a sorted array would cost a mispredicted branch each time. Here an event stays in its slot, and
// the order is a word with four bits for each. An insertion only counts the events that come later.
type shortList struct {
	times  [shortSize]int64 // the bits, which have the same order; vacant in a free slot
	tags   [shortSize]int64
	order  uint64 // the slots that are in use, from the low bits up
	free   uint64 // a stack of the others
	count  int
	reach  int  // the slots from here on have never been used
	ranked bool // some event has had a rank
}

const (
	shortSize = 16
	slotMask  = shortSize - 1
	slotWidth = 4
	vacant    = math.MaxInt64
)

func (l *shortList) clear() {
	*l = shortList{free: 0xfedc_ba98_7654_3210}
	for i := range l.times {
		l.times[i] = vacant
	}
}

// at returns the event that has i others before it.
func (l *shortList) at(i int) event.Event {
	slot := l.order >> (slotWidth * (i & slotMask)) & slotMask
	return event.Event{Time: math.Float64frombits(uint64(l.times[slot])), Tag: l.tags[slot]}
}

// removeFirst is remove(0), which Go can inline.
func (l *shortList) removeFirst() {
	slot := l.order & slotMask
	l.order, l.times[slot], l.free, l.count = l.order>>slotWidth, vacant, l.free<<slotWidth|slot, l.count-1
}

// remove removes at(i).
func (l *shortList) remove(i int) {
	shift := slotWidth * (i & slotMask)
	slot, before := l.order>>shift&slotMask, uint64(1)<<shift-1
	l.order = l.order&before | l.order>>slotWidth&^before
	l.times[slot], l.free, l.count = vacant, l.free<<slotWidth|slot, l.count-1
}

// cancel removes the first event that has a name, and reports whether there was one.
func (l *shortList) cancel(name int64) bool {
	for i, order := 0, l.order; i < l.count; i, order = i+1, order>>slotWidth {
		if (event.Event{Tag: l.tags[order&slotMask]}).Name() == name {
			l.remove(i)
			return true
		}
	}
	return false
}

// add puts an event behind those of its time and rank. There must be room.
func (l *shortList) add(e event.Event) {
	time, slot := int64(math.Float64bits(e.Time)), l.free&slotMask
	l.reach, l.ranked = max(l.reach, int(slot)+1), l.ranked || e.Rank() != 0

	var earlier int64
	if l.ranked {
		// An event of a higher rank is later even at the same time. No sum overflows, as a time is finite.
		for i, other := range l.times[:l.reach] {
			earlier += 1 + (time+(e.Rank()-l.tags[i&slotMask]>>event.NameBits)>>63-other)>>63
		}
	} else {
		// Four at a time, a later event or a free slot takes 1 off.
		for i := 0; i < l.reach; i += 4 {
			t := (*[4]int64)(l.times[i&(slotMask&^3):])
			earlier += 4 + (time-t[0])>>63 + (time-t[1])>>63 + (time-t[2])>>63 + (time-t[3])>>63
		}
	}
	shift := slotWidth * (earlier & slotMask)
	before := uint64(1)<<shift - 1
	l.order = l.order&before | slot<<shift | l.order&^before<<slotWidth
	l.times[slot], l.tags[slot], l.free, l.count = time, e.Tag, l.free>>slotWidth, l.count+1
}
