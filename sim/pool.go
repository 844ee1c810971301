package sim

import (
	"fmt"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// A Pool holds the entities of a model, such as patients or requests, under ids that
// events and lines can carry. The zero Pool is empty, and it grows as far as
// [Options.Limit]. It must not be copied once it is in use.
//
// A pool never hands out the same id twice, so it knows every id that has been freed.
// No id is 0 or negative, so those can stand for none. The id of another pool in the
// model passes for one of this pool's only by a chance of about 1 in 65,536, or 1 in
// 128 where an int has 32 bits.
type Pool[T any] struct {
	poolState
	limit limit

	// The slots lie in segments that never move, so pointers into them outlast growth.
	// Each further segment doubles their number. The first stands apart, because lanes
	// then reach it without a gather.
	first segment[T]
	rest  [indexBits - firstBits]segment[T]
}

// poolState is the part of a Pool that does not depend on the type of its values.
type poolState struct {
	used int // how many slots have held a value; the others may hold another replication's
	live int
	free int // the next id of the slot that was freed last, or 0 if none is free
	salt int // gives each pool of a model its own order of generations
}

type segment[T any] []slot[T]

func (segment[T]) isSegment() {}

// A slot is the place of one value in a Pool.
type slot[T any] struct {
	id    int // of the value, or in a free slot the complement of the next in the free list
	value T
}

func (slot[T]) isSlot() {}

// An id has the index of its slot in the low bits, and the slot's generation above them.
const (
	indexBits = 24 // enough for the greatest Options.Limit
	idBits    = min(event.IDBits, bits.UintSize-1)
	firstBits = 8 // of an index in the first segment

	mostSlots  = 1 << indexBits
	firstSlots = 1 << firstBits
)

// setSalt makes a pool the nth of its model, from 1, unless it has handed out ids already.
func (p *poolState) setSalt(n int) {
	const fibonacci = 20251 // 2¹⁵ over the golden ratio keeps small multiples of the steps apart
	if p.used == 0 {
		p.salt = (n * fibonacci) & (1<<(idBits-indexBits-1) - 1)
	}
}

// step returns what takes an id to its slot's next generation. The step in
// generations is odd, so they take all other values before they return to 0.
func (p *poolState) step() int { return (2*p.salt + 1) << indexBits }

// Len returns the number of values in the pool.
func (p *Pool[T]) Len() int { return p.live }

// Add stores a value, and returns its id.
func (p *Pool[T]) Add(x T) int {
	id, reused := p.free, p.free != 0
	if !reused {
		id = p.step() + p.newSlot()
	}
	s := p.slot(id)
	if reused {
		p.free = ^s.id
	}
	*s = slot[T]{id, x}
	p.live++
	return id
}

// Has reports whether the pool has handed out an id, and has not freed it.
func (p *Pool[T]) Has(id int) bool { return p.hasSlot(id) && p.slot(id).id == id }

// At returns a pointer to the value with an id, or panics if there is none. The
// pointer is good until that id is freed, however much the pool grows.
func (p *Pool[T]) At(id int) *T { return &p.liveSlot(id).value }

// Free removes the value with an id, or panics if there is none.
func (p *Pool[T]) Free(id int) {
	p.liveSlot(id).id = ^p.free
	p.live--
	// A slot that has run out of generations is retired, so that no id comes back.
	if next := (id + p.step()) & (1<<idBits - 1); next >= mostSlots {
		p.free = next
	}
}

func (p *Pool[T]) hasSlot(id int) bool { return id >= mostSlots && id&(mostSlots-1) < p.used }

func (p *Pool[T]) liveSlot(id int) *slot[T] {
	if !p.hasSlot(id) {
		refuseForeignID(id)
	}
	s := p.slot(id)
	if s.id != id {
		refuseFreedID(id)
	}
	return s
}

func (p *Pool[T]) slot(id int) *slot[T] {
	slots, i := p.first, id&(mostSlots-1)
	if intrinsic.OutOfLine(i >= firstSlots) {
		slots = p.rest[segmentOf(i)]
		i -= len(slots)
	}
	return &slots[i]
}

// segmentOf returns which of the further segments has an index.
func segmentOf(i int) int { return bits.Len32(uint32(i)) - 1 - firstBits }

// newSlot returns the index of a slot that has held no value yet.
func (p *Pool[T]) newSlot() int {
	i := p.used
	if intrinsic.Seldom(i == 0 || i >= firstSlots) { // no limit is lower
		p.makeRoom(i)
	}
	p.used++
	return i
}

func (p *Pool[T]) makeRoom(i int) {
	switch most := p.limit.length(); {
	case p.live >= most && p.limit == 0:
		panic(fmt.Sprintf("sim: a pool that the model has made is past %d; keep it in a field that is there before the run, where Options.Limit reaches it", most))
	case p.live >= most:
		panic(fmt.Sprintf("sim: a pool is past its limit of %d; see whether the model frees its ids, or raise Options.Limit", most))
	case i == mostSlots:
		panic("sim: a pool has run out of ids; use shorter replications, or more pools")
	}
	slots, length := &p.first, firstSlots
	if i > 0 {
		slots, length = &p.rest[segmentOf(i)], i
	}
	if len(*slots) == 0 {
		intrinsic.Grow((*[]slot[T])(slots), length)
	}
}

//go:noinline
func refuseForeignID(id int) {
	panic(fmt.Sprintf("sim: the pool has never handed out the id %d; use one that its Add has returned", id))
}

//go:noinline
func refuseFreedID(id int) {
	panic(fmt.Sprintf("sim: the id %d has been freed, or is another pool's; test it with Has first, or cancel its events when you free it", id))
}
