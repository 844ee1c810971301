package calendar

// A linkedList is a sorted, singly linked list. Deletion takes the first event. Insertion searches
// from the front, and so takes O(n).
type linkedList struct {
	pool[singleLink] // node none is the head
}

type singleLink struct{ next uint32 }

func (l *linkedList) Grow(capacity int) { l.growPool(capacity) }

func (l *linkedList) Reset() {
	l.resetPool()
	l.nodes[none].links.next = none
}

// Insert puts the event after all events that are not later.
func (l *linkedList) Insert(time float64, id uint32) {
	n := l.allocate(time, id)
	previous, next := uint32(none), l.nodes[none].links.next
	for next != none && l.nodes[next].time <= time {
		previous, next = next, l.nodes[next].links.next
	}
	l.nodes[previous].links.next, l.nodes[n].links.next = n, next
}

func (l *linkedList) Min() (time float64, id uint32) { return l.event(l.nodes[none].links.next) }

func (l *linkedList) DeleteMin() (time float64, id uint32) {
	first := l.nodes[none].links.next
	l.nodes[none].links = l.nodes[first].links
	return l.release(first)
}
