package shared

import "github.com/lockstep/lockstep/internal/system/bulk"

// A ring is a sorted list in a circular buffer, whose capacity is a power of two.
type ring[T any] struct {
	slots      []Item[T]
	first, len int
}

// slot returns the index in r.slots of the item with the given rank, from 0.
func (r *ring[T]) slot(rank int) int { return (r.first + rank) & (len(r.slots) - 1) }

func (r *ring[T]) at(rank int) *Item[T] { return &r.slots[r.slot(rank)] }

// insert puts an item after all items whose priority is not higher. To open a gap, it moves the
// shorter of the two parts of the list.
func (r *ring[T]) insert(item Item[T]) {
	rank := 0
	for n := r.len; n > 0; n /= 2 {
		if r.at(rank+n/2).Priority <= item.Priority {
			rank, n = rank+n/2+1, n-1
		}
	}
	// The push only lengthens the list. The move overwrites what it stored.
	if rank < r.len-rank {
		r.pushFront(item)
		r.moveDown(r.first, r.slot(rank))
	} else {
		r.pushBack(item)
		r.moveUp(r.slot(rank), r.slot(r.len-1))
	}
	*r.at(rank) = item
}

// moveDown moves the items in the slots (from, to] one place towards the front. The range may wrap
// around.
func (r *ring[T]) moveDown(from, to int) {
	s := r.slots
	if to < from {
		copy(s[from:], s[from+1:])
		s[len(s)-1], from = s[0], 0
	}
	copy(s[from:to], s[from+1:])
}

// moveUp moves the items in the slots [from, to) one place towards the back. The range may wrap
// around.
func (r *ring[T]) moveUp(from, to int) {
	s := r.slots
	if to < from {
		copy(s[1:], s[:to])
		s[0], to = s[len(s)-1], len(s)-1
	}
	copy(s[from+1:], s[from:to])
}

func (r *ring[T]) growIfFull() {
	if r.len == len(r.slots) {
		slots := make([]Item[T], max(4, 2*r.len))
		n := bulk.Copy(slots, r.slots[r.first:])
		bulk.Copy(slots[n:], r.slots[:r.first])
		r.slots, r.first = slots, 0
	}
}

func (r *ring[T]) pushFront(item Item[T]) {
	r.growIfFull()
	r.first, r.len = r.slot(-1), r.len+1
	*r.at(0) = item
}

func (r *ring[T]) pushBack(item Item[T]) {
	r.growIfFull()
	*r.at(r.len) = item
	r.len++
}

func (r *ring[T]) popFront() (item Item[T]) {
	item, *r.at(0) = *r.at(0), item // zeroes the slot, for the garbage collector
	r.first, r.len = r.slot(1), r.len-1
	return item
}

func (r *ring[T]) popBack() (item Item[T]) {
	r.len--
	item, *r.at(r.len) = *r.at(r.len), item // zeroes the slot, for the garbage collector
	return item
}
