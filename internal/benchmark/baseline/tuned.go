package baseline

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// A tunedModel is the hold model on the fastest scalar heap that we know how to write in Go
// and that keeps equal times in order.
//
// The heap is binary, replaces the root in one pass, and has no bounds check and no branch
// that depends on the data. The path down the heap does not depend on the new event, so drawing
// the increment overlaps with following the path. Heaps that are 4-ary, that work bottom-up or
// that stop early all measure slower.
type tunedModel struct {
	nodes      []node // the root is nodes[1]; sentinels fill the rest of the last level
	size       int
	increments Increments
	sequence   uint64 // of the next insertion
	sum        uint64 // the checksum of the deleted events
}

// A node is an event. Nodes compare as 128-bit integers, which is the order of their times
// because no time is negative.
type node struct {
	time uint64 // the bits of a float64
	tag  uint64 // the sequence number in the high 32 bits, and the id in the low 32
}

// sentinel is a node that comes after every event.
var sentinel = node{math.MaxUint64, math.MaxUint64}

const (
	nodeSize      = uint64(unsafe.Sizeof(node{}))
	sequenceLimit = 1 << 32
)

func newTunedModel(size int, increments Increments) Model {
	h := &tunedModel{
		nodes: slices.Repeat([]node{sentinel}, 1<<bits.Len(uint(size))),
		size:  size, increments: increments,
	}
	for id := range uint64(size) {
		h.nodes[1+id] = node{math.Float64bits(increments.next()), id<<32 | id}
	}
	h.renumber() // builds the heap
	return h
}

// renumber sorts the events, which makes them a heap, and gives each its index as its sequence
// number. That frees the higher numbers for further insertions.
func (h *tunedModel) renumber() {
	events := h.nodes[1 : 1+h.size]
	slices.SortFunc(events, func(a, b node) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.tag, b.tag)) })
	for i := range events {
		events[i].tag = uint64(i)<<32 | uint64(uint32(events[i].tag))
	}
	h.sequence = uint64(h.size)
}

func (h *tunedModel) Run(holds int) uint64 {
	for left := uint64(holds); left > 0; {
		if h.sequence == sequenceLimit {
			h.renumber()
		}
		n := min(left, sequenceLimit-h.sequence)
		h.run(h.sequence, h.sequence+n)
		h.sequence, left = h.sequence+n, left-n
	}
	return h.sum
}

// run does one hold for each sequence number from sequence up to, but not including, end.
func (h *tunedModel) run(sequence, end uint64) {
	base, levels, sum := unsafe.Pointer(&h.nodes[0]), bits.Len(uint(h.size))-1, h.sum
	at := func(i uint64) *node { return (*node)(unsafe.Add(base, i*nodeSize)) }
	for ; sequence < end; sequence++ {
		var increment float64
		if h.increments.dist == hold.Exponential {
			increment = h.increments.rand.ExpFloat64() // saves a call
		} else {
			increment = h.increments.next()
		}
		clock, id := math.Float64frombits(at(1).time), uint32(at(1).tag)
		sum = checksum.Event(sum, clock, id)

		// hole is the index of the vacant node, and carried the event that has no place yet.
		carried, hole := node{math.Float64bits(clock + increment), sequence<<32 | uint64(id)}, uint64(1)
		newTime := carried.time
		for range levels {
			children := (*[2]node)(unsafe.Add(base, hole*2*nodeSize))
			// right, the borrow of a 128-bit subtraction, is 1 if the right child is the earlier.
			_, right := bits.Sub64(children[1].tag, children[0].tag, 0)
			_, right = bits.Sub64(children[1].time, children[0].time, right)
			child, _ := bits.Add64(hole, hole, right) // 2*hole + right
			// The new event loses every tie, so its time alone decides. Once it has
			// been placed, the nodes below it are written back where they were.
			other := *at(child)
			if newTime < other.time {
				carried, other = other, carried
			}
			*at(hole), hole = other, child
		}
		*at(hole) = carried
	}
	h.sum = sum
}
