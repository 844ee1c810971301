package storage

import (
	"fmt"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// A Pool implements sim.Pool: a slot map with generational ids. An id holds the index of
// its value's slot in its low bits, and above them the slot's generation, which changes
// whenever the slot is freed. The generation is never 0, so every id is at least maxSlots.
type Pool[T any] struct {
	poolState
	limit Limit

	// The slots lie in segments that never move, so pointers to values stay valid as the pool
	// grows. Each further segment doubles the number of slots. The first has a field of its own,
	// because a kernel then finds it without a gather. If Reserve has lengthened it, the segments that it
	// covers are not used.
	first segment[T]
	rest  [indexBits - firstBits]segment[T]
}

// poolState is the part of a Pool that does not depend on the type of its values.
type poolState struct {
	used int // how many slots have held a value; the slots after them may hold an earlier replication's data
	live int // how many slots hold a value now
	free int // the head of the free list: the id that the last freed slot will get, or 0 if none is free
	salt int // orders the generations, so that another pool's id is very unlikely to be valid here; see NumberPool
}

type segment[T any] []slot[T]

// A slot is the place of one value in a Pool.
type slot[T any] struct {
	// id is the value's id, which is positive. It is 0 in a slot that has never been used. In a freed slot it
	// is negative: the bitwise complement of the next id in the free list. IsFreeSlot needs it to come first.
	id    int
	value T
}

const (
	indexBits = 24 // enough for the largest Limit
	idBits    = min(event.IDBits, bits.UintSize-1)
	firstBits = 8 // the bits of an index in the first segment

	maxSlots   = 1 << indexBits
	firstSlots = 1 << firstBits
)

// generationStep returns what to add to an id to get its slot's next generation. The step
// is odd, so a slot goes through all nonzero generations before it reaches 0.
func (p *poolState) generationStep() int { return (2*p.salt + 1) << indexBits }

// Len returns the number of values in the pool.
func (p *Pool[T]) Len() int { return p.live }

// Reserve lengthens the first segment of an unused pool to hold n values, or as many as the limit allows.
func (p *Pool[T]) Reserve(n int) {
	if n = min(n, p.limit.MaxLen()); p.used == 0 && n > max(len(p.first), firstSlots) {
		intrinsic.Grow((*[]slot[T])(&p.first), 1<<bits.Len32(uint32(n-1)))
	}
}

// Add stores a value, and returns its id.
func (p *Pool[T]) Add(x T) int {
	id, reused := p.free, p.free != 0
	if !reused {
		id = p.generationStep() + p.newSlot()
	}
	s := p.slot(id, true)
	if reused {
		p.free = ^s.id
	}
	*s = slot[T]{id, x}
	p.live++
	return id
}

// Has reports whether the pool has handed out an id, and has not freed it.
func (p *Pool[T]) Has(id int) bool { return p.hasSlot(id) && p.slot(id, true).id == id }

// At returns a pointer to the value with an id, or panics if there is none.
func (p *Pool[T]) At(id int) *T { return &p.liveSlot(id).value }

// Free removes the value with an id, or panics if there is none.
func (p *Pool[T]) Free(id int) {
	p.liveSlot(id).id = ^p.free
	p.live--
	// A slot that has run out of generations is retired, so that no id comes back.
	if next := (id + p.generationStep()) & (1<<idBits - 1); next >= maxSlots {
		p.free = next
	}
}

// hasSlot reports whether id is well formed, and its slot has been in use.
func (p *Pool[T]) hasSlot(id int) bool { return id >= maxSlots && id&(maxSlots-1) < p.used }

// liveSlot returns the slot of the value with an id, or panics if there is no such value.
func (p *Pool[T]) liveSlot(id int) *slot[T] {
	s := p.slot(id, p.hasSlot(id))
	if s.id != id {
		panicFreedID(id)
	}
	return s
}

// slot returns the slot of an id, or panics unless known is true. One test covers that, the choice of the segment
// and the bounds, since each test of its own would cost a kernel a branch.
func (p *Pool[T]) slot(id int, known bool) (s *slot[T]) {
	first, i := p.first, id&(maxSlots-1)
	if intrinsic.OutOfLine(!known || uint(i) >= uint(len(first))) {
		slots := p.rest[laterSegment(id, known)&(len(p.rest)-1)]
		s = &slots[i-len(slots)] // each later segment is as long as all the segments before it
	} else {
		s = &first[i]
	}
	return s
}

// laterSegment returns the index in Pool.rest of the segment of an id, or panics unless known is true.
func laterSegment(id int, known bool) int {
	if !known {
		panicUnknownID(id)
	}
	return segmentOf(id & (maxSlots - 1))
}

// segmentOf returns the index in Pool.rest of the segment that holds slot i.
func segmentOf(i int) int { return bits.Len32(uint32(i)) - 1 - firstBits }

// newSlot takes a slot that has held no value yet into use, and returns its index.
func (p *Pool[T]) newSlot() int {
	i := p.used
	if intrinsic.Seldom(i >= len(p.first)) { // no Limit is below that length
		p.makeRoom(i)
	}
	p.used++
	return i
}

// makeRoom checks the limits, and allocates the segment for slot i if it is missing.
func (p *Pool[T]) makeRoom(i int) {
	switch maxLen := p.limit.MaxLen(); {
	case p.live >= maxLen && p.limit == 0:
		panic(fmt.Sprintf("sim: a pool that the model has made is past %d; keep it in a field that is there before the run, where Options.Limit reaches it", maxLen))
	case p.live >= maxLen:
		panic(fmt.Sprintf("sim: a pool is past its limit of %d; see whether the model frees its ids, or raise Options.Limit", maxLen))
	case i == maxSlots:
		panic("sim: a pool has run out of ids; use shorter replications, or more pools")
	}
	slots, length := &p.first, firstSlots
	if i > 0 {
		slots, length = &p.rest[segmentOf(i)], i // a segment is missing only at its first slot, whose index is its length
	}
	if len(*slots) == 0 {
		intrinsic.Grow((*[]slot[T])(slots), length)
	}
}

//go:noinline
func panicUnknownID(id int) {
	panic(fmt.Sprintf("sim: the pool has never handed out the id %d; use one that its Add has returned", id))
}

//go:noinline
func panicFreedID(id int) {
	panic(fmt.Sprintf("sim: the id %d has been freed, or is another pool's; test it with Has first, or cancel its events when you free it", id))
}
