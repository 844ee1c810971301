package skiplist

import (
	"math/bits"

	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// A list is one lane's skip list. Level 0 links every event in order, and each higher level links
// about a quarter of the events of the level below. An event has a separate node on each of its
// levels, and nodes are linked by index. It implements [adapter.Scalar].
type list struct {
	nodes     []node
	first     [maxLevels]uint32 // the first node of each level
	levels    int               // the greatest height since Reset; no deletion lowers it
	free      uint32            // the head of the free list, which is linked through next
	highWater uint32            // the highest node that has been allocated

	upper, upperLimit int    // the number of nodes above level 0, and the room for them
	random            uint64 // the state of a linear congruential generator, for the heights
}

const (
	maxLevels = 12 // 4¹² is the maximum number of events in a lane

	// none is the index that stands for nil. Node 0 is never used.
	none = 0
)

type node struct {
	time float64
	links
}

type links struct {
	next  uint32
	below uint32 // the same event's node on the level below; on level 0, the event's id
}

// Grow reserves half a node above level 0 for each event. On average an event needs a third.
func (l *list) Grow(capacity int) {
	l.upperLimit = capacity / 2
	l.nodes = adapter.Grown(l.nodes, capacity+l.upperLimit+1)
}

//lockstep:unify
func (l *list) Reset() {
	l.first, l.levels, l.free, l.highWater, l.upper = [maxLevels]uint32{}, 0, none, none, 0
}

// Insert puts the event after all events that are not later. It links each of the event's nodes
// when the search comes down to that node's level.
//
//lockstep:unify
//lockstep:profile
func (l *list) Insert(time float64, id uint32) {
	height := l.drawHeight()
	l.levels, l.upper = max(l.levels, height), l.upper+height-1

	// at is the node that the search has reached, or none before the first. here is a copy of its
	// links.
	level, n := l.levels-1, l.allocate()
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
			below := l.allocate()
			l.nodes[n], n = node{time, links{here.next, below}}, below
		}
		level--
		if at == none {
			here.next = l.first[level]
		} else {
			at, here = here.below, l.nodes[here.below].links
		}
	}
}

// drawHeight draws the number of levels for a new event. It is at most one more than l.levels, and
// never needs more nodes than there is room for.
func (l *list) drawHeight() int {
	l.random = l.random*6364136223846793005 + 1442695040888963407 // the constants of Knuth's MMIX
	return 1 + min(bits.LeadingZeros32(uint32(l.random>>32))>>1, l.levels, maxLevels-1, l.upperLimit-l.upper)
}

// allocate returns an unused node.
func (l *list) allocate() uint32 {
	n := l.free
	if n == none {
		l.highWater++
		return l.highWater
	}
	l.free = l.nodes[n].next
	return n
}

//lockstep:unify
func (l *list) Min() (time float64, id uint32) {
	first := l.nodes[l.first[0]]
	return first.time, first.below // on level 0, below is the id
}

// DeleteMin unlinks the first node of level 0, and then that of each higher level for as long as it
// belongs to the same event.
//
//lockstep:unify
//lockstep:profile
func (l *list) DeleteMin() (time float64, id uint32) {
	n := l.first[0]
	first := l.nodes[n]
	for level, x := 0, first.links; ; {
		l.first[level] = x.next
		l.nodes[n].links, l.free = links{next: l.free}, n
		level++
		if level == maxLevels || l.first[level] == none {
			break
		}
		x = l.nodes[l.first[level]].links
		if x.below != n {
			break
		}
		n = l.first[level]
		l.upper--
	}
	return first.time, first.below // on level 0, below is the id
}
