package calendar

import "math"

// A twoList is the structure of Blackstone, Hogg and Phillips, "A Two-List Synchronization
// Procedure for Discrete Event Simulation". It keeps about √n early events in a sorted near list,
// and the rest in an unsorted far list. An operation takes O(√n), amortized and on average.
//
// No near event is later than split, and no far event is earlier. Equal times are in insertion
// order along the near list followed by the far list.
type twoList struct {
	pool[singleLink]          // node none is the head of the near list
	far, farLast      uint32  // the first and the last node of the far list
	split             float64 // the time that divides the two lists
	length, nearCount int64   // the events in both lists, and in the near list
	random            uint64  // the state of a linear congruential generator, for pivot
}

func (l *twoList) Grow(capacity int) { l.growPool(capacity) }

func (l *twoList) Reset() {
	l.resetPool()
	l.nodes[none].links.next, l.far = none, none
	l.length, l.nearCount = 0, 0
}

func (l *twoList) Insert(time float64, id uint32) {
	n := l.allocate(time, id)
	l.length++
	if time >= l.split {
		l.addFar(n)
		return
	}
	l.addNear(n)
	if l.nearCount*l.nearCount > 4*l.length { // the near list has over 2√n events
		l.spill()
	}
}

func (l *twoList) Min() (time float64, id uint32) { return l.event(l.first()) }

func (l *twoList) DeleteMin() (time float64, id uint32) {
	first := l.first()
	l.nodes[none].links = l.nodes[first].links
	l.length--
	l.nearCount--
	return l.release(first)
}

// first returns the node of the earliest event. It refills the near list if that is empty.
func (l *twoList) first() uint32 {
	if l.nearCount == 0 {
		l.refill()
	}
	return l.nodes[none].links.next
}

// addNear links node n into the near list, after all events that are not later.
func (l *twoList) addNear(n uint32) {
	time := l.nodes[n].time
	previous, next := uint32(none), l.nodes[none].links.next
	for next != none && l.nodes[next].time <= time {
		previous, next = next, l.nodes[next].links.next
	}
	l.nodes[previous].links.next, l.nodes[n].links.next = n, next
	l.nearCount++
}

func (l *twoList) addFar(n uint32) {
	if l.far == none {
		l.far = n
	} else {
		l.nodes[l.farLast].links.next = n
	}
	l.farLast, l.nodes[n].links.next = n, none
}

// spill moves the later half of the near list to the front of the far one. Without this step, a
// split that lies far in the future would leave one long sorted list.
func (l *twoList) spill() {
	l.nearCount /= 2
	kept := uint32(none)
	for range l.nearCount {
		kept = l.nodes[kept].links.next
	}
	first := l.nodes[kept].links.next
	last := first
	for l.nodes[last].links.next != none {
		last = l.nodes[last].links.next
	}
	if l.far == none {
		l.farLast = last
	}
	l.nodes[kept].links.next, l.nodes[last].links.next = none, l.far
	l.far, l.split = first, l.nodes[first].time
}

// refill chooses a pivot in the far list, and moves it and all events that come before it to the
// near list, which must be empty.
func (l *twoList) refill() {
	pivot, split := l.pivot()
	pastPivot := false
	n := l.far
	l.far, l.split = none, split
	for n != none {
		x := l.nodes[n]
		if x.time < split || x.time == split && !pastPivot {
			l.addNear(n)
		} else {
			l.addFar(n)
		}
		pastPivot = pastPivot || n == pivot
		n = x.links.next
	}
}

// pivot returns the earliest event of a random sample that includes each far event with probability
// 1/√n. The pivot's mean rank is about √n whatever the times are, which no estimate from their
// spacing could guarantee. If the sample is empty, it returns none and +Inf.
func (l *twoList) pivot() (pivot uint32, time float64) {
	threshold := uint64((1 << 32) / math.Sqrt(float64(l.length)))
	pivot, time = none, math.Inf(1)
	for n := l.far; n != none; n = l.nodes[n].links.next {
		l.random = l.random*6364136223846793005 + 1 // Knuth's multiplier; the high bits are the good ones
		if l.random>>32 < threshold && (pivot == none || l.nodes[n].time < time) {
			pivot, time = n, l.nodes[n].time
		}
	}
	return pivot, time
}
