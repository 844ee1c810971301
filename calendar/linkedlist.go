package calendar

// A linkedList keeps its events in order, each linked to the next. Deletion takes
// the first. Insertion searches from the front, and so takes O(n).
type linkedList struct {
	pool[forward] // node none is the head
}

type forward struct{ next uint32 }

func (l *linkedList) Grow(capacity int) { l.grow(capacity) }

func (l *linkedList) Reset() {
	l.reset()
	l.nodes[none].to.next = none
}

// Insert puts the event behind all that are not later.
func (l *linkedList) Insert(time float64, id uint32) {
	n := l.take(time, id)
	previous, next := uint32(none), l.nodes[none].to.next
	for next != none && l.nodes[next].time <= time {
		previous, next = next, l.nodes[next].to.next
	}
	l.nodes[previous].to.next, l.nodes[n].to.next = n, next
}

func (l *linkedList) Min() (time float64, id uint32) { return l.event(l.nodes[none].to.next) }

func (l *linkedList) DeleteMin() (time float64, id uint32) {
	first := l.nodes[none].to.next
	l.nodes[none].to = l.nodes[first].to
	return l.release(first)
}
