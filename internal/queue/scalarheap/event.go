package scalarheap

import (
	"cmp"
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// An event of a [Heap] is all in its order, so its value is none. The order is the pair that
// package layout describes for the batched list, with the top bit of each word turned over.
type none = struct{}

const signBit = 1 << 63

// split returns an integer that compares as a time does, and the sign, as both zeros have one integer.
func split(time float64) (key, negative uint64) {
	word := math.Float64bits(time)
	negative = word >> 63
	return (word&^signBit ^ -negative) + negative + signBit, negative
}

// join undoes split.
func join(key, negative uint64) float64 {
	return math.Float64frombits(((key - signBit - negative) ^ -negative) | negative<<63)
}

func newNode(time float64, id uint32, stamp uint64) node[none] {
	key, negative := split(time)
	return node[none]{order: order{key, stamp<<layout.StampShift | negative<<layout.SignShift | uint64(id)}}
}

func (n order) event() (time float64, id uint32) {
	return join(n.key, n.tag>>layout.SignShift&1), uint32(n.tag)
}

// renumber stamps every event with its rank, which keeps the order of equal times. A
// sorted lane is a heap, and a vacant root stays first.
func renumber(l *lane[none]) {
	events := l.nodes[1:][:l.last]
	slices.SortFunc(events, func(n, m node[none]) int { return cmp.Compare(m.before(n.order), n.before(m.order)) })
	for rank := range events {
		events[rank].tag = uint64(rank)<<layout.StampShift | events[rank].tag&(1<<layout.StampShift-1)
	}
}
