package baseline

import "github.com/lockstep/lockstep/internal/queue/adapter"

// A sortedList is an ordered list in an array, with the earliest event last.
type sortedList struct{ items []item }

func (l *sortedList) Grow(capacity int) { l.items = adapter.Grown(l.items, capacity)[:len(l.items)] }

func (l *sortedList) Insert(time float64, id uint32) {
	items := l.items[:len(l.items)+1]
	i := len(l.items)
	for ; i > 0 && items[i-1].time <= time; i-- {
		items[i] = items[i-1]
	}
	items[i], l.items = item{time, id}, items
}

func (l *sortedList) DeleteMin() (time float64, id uint32) {
	first := l.items[len(l.items)-1]
	l.items = l.items[:len(l.items)-1]
	return first.time, first.id
}
