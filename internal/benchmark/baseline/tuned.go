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

// tuned is the fastest stable scalar heap that we know how to write in Go. It
// is binary, replaces the root in one pass, and has no bounds check and no branch
// that depends on the data. Its path down does not depend on the new event, so
// the draw overlaps with it. Heaps that are 4-ary, that work bottom-up or that
// stop early all measure slower.
type tuned struct {
	nodes      []node // from 1, and filled up with nodes that never come first
	size       int
	increments Increments
	stamp      uint64
	sum        uint64
}

// A node orders as one 128-bit integer, since times are not negative.
type node struct {
	time uint64 // the bits of a float64
	tag  uint64 // a stamp above the id
}

const (
	nodeSize   = uint64(unsafe.Sizeof(node{}))
	stampLimit = 1 << 32
)

func newTuned(size int, increments Increments) Model {
	h := &tuned{
		nodes: slices.Repeat([]node{{math.MaxUint64, math.MaxUint64}}, 1<<bits.Len(uint(size))),
		size:  size, increments: increments,
	}
	for id := range uint64(size) {
		h.nodes[1+id] = node{math.Float64bits(increments.next()), id<<32 | id}
	}
	h.renumber()
	return h
}

// renumber sorts the events, which makes them a heap, and stamps each with its rank.
func (h *tuned) renumber() {
	events := h.nodes[1 : 1+h.size]
	slices.SortFunc(events, func(a, b node) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.tag, b.tag)) })
	for rank := range events {
		events[rank].tag = uint64(rank)<<32 | uint64(uint32(events[rank].tag))
	}
	h.stamp = uint64(h.size)
}

func (h *tuned) Run(holds int) uint64 {
	for left := uint64(holds); left > 0; {
		if h.stamp == stampLimit {
			h.renumber()
		}
		n := min(left, stampLimit-h.stamp)
		h.run(h.stamp, h.stamp+n)
		h.stamp, left = h.stamp+n, left-n
	}
	return h.sum
}

// run does one hold for each stamp in a range.
func (h *tuned) run(stamp, end uint64) {
	base, levels, sum := unsafe.Pointer(&h.nodes[0]), bits.Len(uint(h.size))-1, h.sum
	at := func(i uint64) *node { return (*node)(unsafe.Add(base, i*nodeSize)) }
	for ; stamp < end; stamp++ {
		var increment float64
		if h.increments.dist == hold.Exponential {
			increment = h.increments.rand.ExpFloat64() // saves a call
		} else {
			increment = h.increments.next()
		}
		clock, id := math.Float64frombits(at(1).time), uint32(at(1).tag)
		sum = checksum.Event(sum, clock, id)

		held, place := node{math.Float64bits(clock + increment), stamp<<32 | uint64(id)}, uint64(1)
		limit := held.time
		for range levels {
			children := (*[2]node)(unsafe.Add(base, place*2*nodeSize))
			_, right := bits.Sub64(children[1].tag, children[0].tag, 0)
			_, right = bits.Sub64(children[1].time, children[0].time, right)
			child, _ := bits.Add64(place, place, right)
			// The new event loses every tie, so its time alone decides. Once it
			// has come to rest, the nodes below are written back as they were.
			other := *at(child)
			if limit < other.time {
				held, other = other, held
			}
			*at(place), place = other, child
		}
		*at(place) = held
	}
	h.sum = sum
}
