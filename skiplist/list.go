package skiplist

import (
	"math/bits"

	"github.com/lockstep/lockstep/internal/queue/linked"
)

// A list is one lane's skip list. Level 0 links every event in order, and each
// level above it about a quarter of those below. An event has a node on each of
// its levels. It is a linked.Scalar.
type list struct {
	nodes  []node
	first  [maxLevels]uint32
	levels int    // those above are empty
	free   uint32 // a list, linked by next
	last   uint32 // the highest node that has been in use

	upper, upperLimit int    // nodes above level 0
	noise             uint64 // a linear congruential generator, for the heights
}

const (
	maxLevels = 12 // 4¹² is the most events that a lane can have

	// none is the index of no node. That node is never used.
	none = 0
)

type node struct {
	time float64
	links
}

type links struct {
	next  uint32
	below uint32 // on level 0, the event's id
}

// Grow allows half a node above level 0 for each event, where a third is expected.
func (l *list) Grow(capacity int) {
	l.upperLimit = capacity / 2
	l.nodes = linked.Grown(l.nodes, capacity+l.upperLimit+1)
}

//lockstep:unify
func (l *list) Reset() {
	l.first, l.levels, l.free, l.last, l.upper = [maxLevels]uint32{}, 0, none, none, 0
}

// Insert puts the event behind all that are not later. It links each of the
// event's nodes as the search comes down to its level.
//
//lockstep:unify
//lockstep:profile
func (l *list) Insert(time float64, id uint32) {
	height := l.height()
	l.levels, l.upper = max(l.levels, height), l.upper+height-1

	// The search stands at a node, or before the first, and has a copy of its links.
	level, n := l.levels-1, l.take()
	at, here := uint32(none), links{next: l.first[level]}
	for {
		for here.next != none {
			next := l.nodes[here.next]
			if next.time > time {
				break
			}
			at, here = here.next, next.links
		}
		if level < height {
			if at == none {
				l.first[level] = n
			} else {
				l.nodes[at].links = links{n, here.below}
			}
			if level == 0 {
				l.nodes[n] = node{time, links{here.next, id}}
				return
			}
			below := l.take()
			l.nodes[n], n = node{time, links{here.next, below}}, below
		}
		if level--; at == none {
			here.next = l.first[level]
		} else {
			at, here = here.below, l.nodes[here.below].links
		}
	}
}

// height draws the number of a new event's levels.
func (l *list) height() int {
	l.noise = l.noise*6364136223846793005 + 1442695040888963407 // Knuth's, of MMIX
	return 1 + min(bits.LeadingZeros32(uint32(l.noise>>32))>>1, l.levels, maxLevels-1, l.upperLimit-l.upper)
}

// take returns an unused node.
func (l *list) take() uint32 {
	n := l.free
	if n == none {
		l.last++
		return l.last
	}
	l.free = l.nodes[n].next
	return n
}

//lockstep:unify
func (l *list) Min() (time float64, id uint32) {
	first := l.nodes[l.first[0]]
	return first.time, first.below
}

//lockstep:unify
//lockstep:profile
func (l *list) DeleteMin() (time float64, id uint32) {
	n := l.first[0]
	first := l.nodes[n]
	for level, x := 0, first.links; ; {
		l.first[level] = x.next
		l.nodes[n].links, l.free = links{next: l.free}, n
		if level++; level == maxLevels || l.first[level] == none {
			break
		}
		if x = l.nodes[l.first[level]].links; x.below != n {
			break
		}
		n = l.first[level]
		l.upper--
	}
	return first.time, first.below
}
