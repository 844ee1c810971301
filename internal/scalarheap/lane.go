package scalarheap

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/internal/layout"
)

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

// A lane is one binary heap.
type lane struct {
	nodes  []node // the root is node 1, and all behind the last are never
	last   uint64
	vacant bool // the root has been deleted, and waits for an insertion
}

func (l *lane) len() int {
	if l.vacant {
		return int(l.last) - 1
	}
	return int(l.last)
}

func (l *lane) full() bool { return !l.vacant && l.last+2 == uint64(len(l.nodes)) }

// sink puts n in place of the root. It goes all the way down, and writes back what it
// finds once n has come to rest, as a branch on that would be mispredicted.
func (l *lane) sink(n node) {
	nodes, place, resting := l.nodes, uint64(1), n
	for last := l.last; 2*place <= last; {
		children := nodes[2*place : 2*place+2]
		right := children[1].before(children[0])
		child := children[right&1]
		if n.before(child) != 0 {
			child, resting = resting, child
		}
		nodes[place], place = child, 2*place+right
	}
	nodes[place], l.vacant = resting, false
}

// rise puts n into a new leaf or above it. It is the newest, so keys alone decide.
func (l *lane) rise(n node) {
	l.last++
	nodes, place := l.nodes, l.last
	for ; place > 1 && n.key < nodes[place/2].key; place /= 2 {
		nodes[place] = nodes[place/2]
	}
	nodes[place] = n
}

// settle fills the vacant root with the last event.
func (l *lane) settle() {
	n := l.nodes[l.last]
	if l.nodes[l.last], l.last, l.vacant = never, l.last-1, false; l.last > 0 {
		l.sink(n)
	}
}

// renumber stamps every event with its rank, which keeps the order of equal times. A
// sorted lane is a heap, and a vacant root stays first.
func (l *lane) renumber() {
	events := l.nodes[1:][:l.last]
	slices.SortFunc(events, func(n, m node) int { return cmp.Compare(m.before(n), n.before(m)) })
	for rank := range events {
		events[rank].tag = uint64(rank)<<layout.StampShift | events[rank].tag&(1<<layout.StampShift-1)
	}
}

func wipe(nodes []node) {
	for i := range nodes {
		nodes[i] = never
	}
}
