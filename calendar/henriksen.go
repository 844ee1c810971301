package calendar

import (
	"math"

	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// A henriksen is the structure of Henriksen, "An Improved Events List Algorithm": a sorted, doubly
// linked list, with an array of marks that point into it. An insertion finds a mark by binary
// search, and walks toward the front from there. Deletion takes O(1). Insertion is near O(log n) in
// practice, and O(√n) amortized by Kingston, "Analysis of Henriksen's Algorithm for the Simulation
// Event Set".
//
// Mark 0 always points to node none, which stands for the end of the list, and each further mark in
// use is at least pullSteps nodes nearer the front. The unused marks below searchLen have the time
// -Inf, so no search chooses them.
type henriksen struct {
	pool[doubleLinks] // node none joins the two ends, and its time of -Inf stops every walk
	marks             []mark
	lastMark          int // the index of the mark in use that is nearest the front
	searchLen         int // the number of marks that the binary search covers
}

type doubleLinks struct{ previous, next uint32 }

// A mark points to a node, and has a copy of its time.
type mark struct {
	time float64
	node uint32
}

// pullSteps is the number of nodes that an insertion walks before it "pulls" the next mark, that
// is, points it at the node that the walk has reached.
const pullSteps = 4

func (h *henriksen) Grow(capacity int) {
	h.growPool(capacity)
	h.nodes[none].time = math.Inf(-1)
	h.marks = adapter.Grown(h.marks, capacity/pullSteps+1)
	h.searchLen = max(h.searchLen, 1)
}

func (h *henriksen) Reset() {
	h.resetPool()
	h.nodes[none].links = doubleLinks{none, none}
	h.lastMark, h.searchLen = 0, 1
}

// Insert walks past only strictly later events, so equal times cost it nothing.
func (h *henriksen) Insert(time float64, id uint32) {
	m := h.markAfter(time)
	next := h.marks[m].node
	previous := h.nodes[next].links.previous
	for steps := 1; h.nodes[previous].time > time; steps++ {
		next, previous = previous, h.nodes[previous].links.previous
		if steps%pullSteps == 0 {
			m++
			h.pull(m, next)
		}
	}
	n := h.allocate(time, id)
	h.nodes[n].links = doubleLinks{previous, next}
	h.nodes[previous].links.next, h.nodes[next].links.previous = n, n
}

func (h *henriksen) Min() (time float64, id uint32) { return h.event(h.nodes[none].links.next) }

// DeleteMin also drops the mark that points to the deleted event, if there is one. Henriksen's own
// algorithm can leave that mark, because it never inserts a time before the last one deleted.
func (h *henriksen) DeleteMin() (time float64, id uint32) {
	first := h.nodes[none].links.next
	second := h.nodes[first].links.next
	h.nodes[none].links.next, h.nodes[second].links.previous = second, none
	if h.marks[h.lastMark].node == first {
		h.marks[h.lastMark].time = math.Inf(-1)
		h.lastMark--
	}
	return h.release(first)
}

// markAfter returns the index of the mark nearest the front that is later than time, or 0 if there
// is none.
func (h *henriksen) markAfter(time float64) int {
	m := 0
	for left := h.searchLen; left > 1; {
		half := left / 2
		if h.marks[m+half].time > time {
			m += half
		}
		left -= half
	}
	return m
}

// pull points mark m to node n. If m is just past the marks that the search covers, it doubles
// searchLen.
func (h *henriksen) pull(m int, n uint32) {
	if m == h.searchLen {
		h.searchLen = min(2*h.searchLen, len(h.marks))
		for i := m; i < h.searchLen; i++ {
			h.marks[i].time = math.Inf(-1)
		}
	}
	h.marks[m] = mark{h.nodes[n].time, n}
	h.lastMark = max(h.lastMark, m)
}
