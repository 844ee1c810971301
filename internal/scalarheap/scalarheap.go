// Package scalarheap is a vector of binary heaps that calls no kernel, for where there
// are too few lanes to pay for one, or no SIMD.
package scalarheap

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/internal/exit"
	"github.com/lockstep/lockstep/internal/layout"
	"github.com/lockstep/lockstep/internal/linked"
	"github.com/lockstep/lockstep/internal/mem"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/lanes"
)

// A Heap is a unified.Queue that works one lane after another. A deletion leaves the
// root vacant for the next insertion, and the way down takes no branch.
type Heap struct {
	*state // so that a copy is the same queue
}

type state struct {
	core   queue.Core
	heaps  [][]node // by lane; the root is node 1, and all behind the last are never
	stamps uint64   // how many have been given out
}

// A node orders as one unsigned integer of 128 bits. It is the pair that package layout
// describes for the batched list, with the top bit of each word turned over.
type node struct{ key, tag uint64 }

var never = node{math.MaxUint64, math.MaxUint64}

const signBit = 1 << 63

func newNode(time float64, id uint32, stamp uint64) node {
	word := math.Float64bits(time)
	negative := word >> 63
	return node{(word&^signBit ^ -negative) + negative + signBit, stamp<<layout.StampShift | negative<<layout.SignShift | uint64(id)}
}

func (n node) event() (time float64, id uint32) {
	negative := n.tag >> layout.SignShift & 1
	return math.Float64frombits(((n.key - signBit - negative) ^ -negative) | negative<<63), uint32(n.tag)
}

// before returns 1 if n comes before m, and otherwise 0.
func (n node) before(m node) uint64 {
	_, borrow := bits.Sub64(n.tag, m.tag, 0)
	_, borrow = bits.Sub64(n.key, m.key, borrow)
	return borrow
}

// New returns width empty heaps with room for capacity events each.
func New(width, capacity int) (*Heap, error) {
	h := &Heap{new(state)}
	return h, h.core.Init("scalarheap", width, capacity, h.grow)
}

func (h *Heap) grow(capacity int) error {
	const nodeBytes = 16
	width, length := h.core.Width, capacity+2
	if err := mem.Check(nodeBytes * uint64(width) * uint64(length)); err != nil {
		return err
	}
	if h.heaps == nil {
		h.heaps = make([][]node, width)
	}
	for lane, old := range h.heaps {
		h.heaps[lane] = linked.Grown(old, length)
		wipe(h.heaps[lane][len(old):])
	}
	return nil
}

func wipe(nodes []node) {
	for i := range nodes {
		nodes[i] = never
	}
}

// Lanes returns the width.
func (h *Heap) Lanes() int { return h.core.Width }

// Len returns the number of events in a lane.
func (h *Heap) Len(lane int) int { return h.core.Len(lane) }

// Reset empties the active lanes.
func (h *Heap) Reset(active lanes.Mask) {
	h.core.Reset(active, func(lane, used int) { wipe(h.heaps[lane][:used+1]) })
}

// Insert adds an event to each active lane.
func (h *Heap) Insert(active lanes.Mask, time []float64, id []uint32) error {
	c := &h.core
	c.CheckEvents("Insert", time, id)
	words := c.Mask("Insert", "active", active)
	for i, word := range words {
		for ; word != 0; word &= word - 1 {
			lane := i*layout.Tile + bits.TrailingZeros64(word)
			if math.IsNaN(time[lane]) {
				return c.Remedy(exit.NaN, int64(lane), nil)
			}
			if c.Vacant[i]&word&-word == 0 && c.Used[lane] == uint64(c.Capacity) {
				if err := c.Remedy(exit.Full, int64(lane), h.grow); err != nil {
					return err
				}
			}
		}
	}
	if h.stamps >= queue.StampLimit {
		h.renumber()
	}
	for i, word := range words {
		vacant := c.Vacant[i]
		c.Vacant[i] &^= word
		for ; word != 0; word &= word - 1 {
			lane := i*layout.Tile + bits.TrailingZeros64(word)
			if n := newNode(time[lane], id[lane], h.stamps); vacant&word&-word != 0 {
				sink(h.heaps[lane], c.Used[lane], n)
			} else {
				c.Used[lane]++
				rise(h.heaps[lane], c.Used[lane], n)
			}
		}
	}
	h.stamps++
	return nil
}

// sink puts n in place of the root. It goes all the way down, and writes back what it
// finds once n has come to rest, as a branch on that would be mispredicted.
func sink(nodes []node, last uint64, n node) {
	place, resting := uint64(1), n
	for 2*place <= last {
		children := (*[2]node)(nodes[2*place:])
		right := children[1].before(children[0])
		child := children[right&1]
		if n.before(child) != 0 {
			child, resting = resting, child
		}
		nodes[place], place = child, 2*place+right
	}
	nodes[place] = resting
}

// rise puts n into a new leaf or above it. It is the newest, so keys alone decide.
func rise(nodes []node, place uint64, n node) {
	for ; place > 1 && n.key < nodes[place/2].key; place /= 2 {
		nodes[place] = nodes[place/2]
	}
	nodes[place] = n
}

// DeleteMin removes and returns each active lane's earliest event.
func (h *Heap) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	return h.first("DeleteMin", active, found, time, id, math.MaxUint64)
}

// Min returns each active lane's earliest event.
func (h *Heap) Min(active, found lanes.Mask, time []float64, id []uint32) bool {
	return h.first("Min", active, found, time, id, 0)
}

// first returns the earliest events, and deletes them in the lanes of each word that remove has.
func (h *Heap) first(method string, active, found lanes.Mask, time []float64, id []uint32, remove uint64) bool {
	c := &h.core
	c.CheckEvents(method, time, id)
	words, results := c.Mask(method, "active", active), c.Mask(method, "found", found)
	var union uint64
	for i, word := range words {
		has := word
		for left := word; left != 0; left &= left - 1 {
			lane := i*layout.Tile + bits.TrailingZeros64(left)
			if c.Vacant[i]&left&-left != 0 {
				h.settle(lane)
			}
			if c.Used[lane] == 0 {
				has &^= left & -left
				continue
			}
			time[lane], id[lane] = h.heaps[lane][1].event()
		}
		results[i], c.Vacant[i], union = has, c.Vacant[i]&^word|has&remove, union|has
	}
	return union != 0
}

// settle fills a lane's vacant root with its last event.
func (h *Heap) settle(lane int) {
	nodes, last := h.heaps[lane], h.core.Used[lane]
	n := nodes[last]
	if nodes[last], h.core.Used[lane] = never, last-1; last > 1 {
		sink(nodes, last-1, n)
	}
}

// renumber stamps every event with its rank in its lane, which keeps the order of equal
// times and frees all higher stamps. A sorted lane is a heap, and a vacant root stays first.
func (h *Heap) renumber() {
	h.stamps = 0
	for lane, nodes := range h.heaps {
		events := nodes[1:][:h.core.Used[lane]]
		slices.SortFunc(events, func(n, m node) int { return cmp.Compare(m.before(n), n.before(m)) })
		for rank := range events {
			events[rank].tag = uint64(rank)<<layout.StampShift | events[rank].tag&(1<<layout.StampShift-1)
		}
		h.stamps = max(h.stamps, uint64(len(events)))
	}
}
