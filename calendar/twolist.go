package calendar

import "math"

// A twoList keeps about √n near events in order and the rest in none, after
// Blackstone, Hogg and Phillips, "A Two-List Synchronization Procedure for Discrete
// Event Simulation". An operation takes O(√n), amortized and on average.
//
// No near event is later than the split, and no far one is earlier. Equal times are
// in order of arrival along the near list and then the far one.
type twoList struct {
	pool[forward]     // node none is the head of the near list
	far, farLast      uint32
	split             float64
	length, nearCount int64
	random            uint64
}

func (l *twoList) Grow(capacity int) { l.grow(capacity) }

func (l *twoList) Reset() {
	l.reset()
	l.nodes[none].to.next, l.far = none, none
	l.length, l.nearCount = 0, 0
}

func (l *twoList) Insert(time float64, id uint32) {
	n := l.take(time, id)
	l.length++
	if time >= l.split {
		l.addFar(n)
		return
	}
	l.addNear(n)
	if l.nearCount*l.nearCount > 4*l.length {
		l.spill()
	}
}

func (l *twoList) Min() (time float64, id uint32) { return l.event(l.first()) }

func (l *twoList) DeleteMin() (time float64, id uint32) {
	first := l.first()
	l.nodes[none].to = l.nodes[first].to
	l.length--
	l.nearCount--
	return l.release(first)
}

func (l *twoList) first() uint32 {
	if l.nearCount == 0 {
		l.refill()
	}
	return l.nodes[none].to.next
}

// addNear puts a node behind all the near ones that are not later.
func (l *twoList) addNear(n uint32) {
	time := l.nodes[n].time
	previous, next := uint32(none), l.nodes[none].to.next
	for next != none && l.nodes[next].time <= time {
		previous, next = next, l.nodes[next].to.next
	}
	l.nodes[previous].to.next, l.nodes[n].to.next = n, next
	l.nearCount++
}

func (l *twoList) addFar(n uint32) {
	if l.far == none {
		l.far = n
	} else {
		l.nodes[l.farLast].to.next = n
	}
	l.farLast, l.nodes[n].to.next = n, none
}

// spill moves the later half of the near list to the front of the far one. Without
// it, a split far in the future would leave one long sorted list.
func (l *twoList) spill() {
	l.nearCount /= 2
	kept := uint32(none)
	for range l.nearCount {
		kept = l.nodes[kept].to.next
	}
	first := l.nodes[kept].to.next
	last := first
	for l.nodes[last].to.next != none {
		last = l.nodes[last].to.next
	}
	if l.far == none {
		l.farLast = last
	}
	l.nodes[kept].to.next, l.nodes[last].to.next = none, l.far
	l.far, l.split = first, l.nodes[first].time
}

// refill makes near events of a pivot and all that leave before it.
func (l *twoList) refill() {
	pivot, split := l.pivot()
	passed := false
	n := l.far
	l.far, l.split = none, split
	for n != none {
		x := l.nodes[n]
		if x.time < split || x.time == split && !passed {
			l.addNear(n)
		} else {
			l.addFar(n)
		}
		passed = passed || n == pivot
		n = x.to.next
	}
}

// pivot returns the first to leave of a sample that has each far event with a chance
// of 1/√n. Its mean rank is about √n whatever the times are, which no estimate from
// their spacing can promise. An empty sample gives none and +Inf.
func (l *twoList) pivot() (pivot uint32, time float64) {
	chance := uint64((1 << 32) / math.Sqrt(float64(l.length)))
	pivot, time = none, math.Inf(1)
	for n := l.far; n != none; n = l.nodes[n].to.next {
		l.random = l.random*6364136223846793005 + 1 // Knuth's multiplier; the high bits are the good ones
		if l.random>>32 < chance && (pivot == none || l.nodes[n].time < time) {
			pivot, time = n, l.nodes[n].time
		}
	}
	return pivot, time
}
