package process

import "github.com/lockstep/lockstep/internal/kernel/intrinsic"

// A waitList is a list of waiting processes. It is linked through the table, as a process waits for one thing at a time.
type waitList struct{ first, last continuation }

// after returns the process behind c, or 0 if c is the last.
func (l *waitList) after(t *table, c continuation) continuation {
	if c == l.last { // its link is stale, which saves insert a store
		return 0
	}
	return t.next[c.slot()]
}

// insert puts a process between two neighbours in the list, of which 0 stands for an end.
func (l *waitList) insert(t *table, previous, c, next continuation) {
	if intrinsic.Uses(backwardLinks) {
		t.record(c).previous = previous
	}
	if previous == 0 {
		l.first = c
	} else {
		t.next[previous.slot()] = c
	}
	if next == 0 {
		l.last = c
	} else {
		t.next[c.slot()], t.record(next).previous = next, c
	}
}

// remove takes a process out of the list. Without backwardLinks it must be the first.
func (l *waitList) remove(t *table, c continuation) {
	previous, next := continuation(0), l.after(t, c)
	if intrinsic.Uses(backwardLinks) {
		previous = t.record(c).previous
	}
	if previous == 0 {
		l.first = next
	} else {
		t.next[previous.slot()] = next
	}
	if next == 0 {
		l.last = previous
	} else if intrinsic.Uses(backwardLinks) {
		t.record(next).previous = previous
	}
}
