package calendar

import (
	"math"

	"github.com/lockstep/lockstep/internal/queue/linked"
)

// A henriksen is a doubly linked list in order, with a vector of marks that say
// where to start a search, after Henriksen, "An Improved Events List Algorithm".
// Deletion takes O(1). Insertion is near O(log n) in practice, and O(√n) amortized
// by Kingston, "Analysis of Henriksen's Algorithm for the Simulation Event Set".
//
// Mark 0 is at the end of the list, and each further one in use is at least
// pullSteps nodes nearer the front. The rest of the span has the time -Inf, which
// no search chooses.
type henriksen struct {
	pool[twoWay] // node none joins the ends, and its time of -Inf stops every search
	marks        []mark
	lastMark     int // the one in use that is nearest the front
	span         int // how many marks the binary search covers
}

type twoWay struct{ previous, next uint32 }

type mark struct {
	time float64
	node uint32
}

// pullSteps is how far a search goes before it pulls the next mark to where it is.
const pullSteps = 4

func (h *henriksen) Grow(capacity int) {
	h.grow(capacity)
	h.nodes[none].time = math.Inf(-1)
	h.marks = linked.Grown(h.marks, capacity/pullSteps+1)
	h.span = max(h.span, 1)
}

func (h *henriksen) Reset() {
	h.reset()
	h.nodes[none].to = twoWay{none, none}
	h.lastMark, h.span = 0, 1
}

// Insert passes only later events, so equal times cost it nothing.
func (h *henriksen) Insert(time float64, id uint32) {
	m := h.markAfter(time)
	next := h.marks[m].node
	previous := h.nodes[next].to.previous
	for steps := 1; h.nodes[previous].time > time; steps++ {
		next, previous = previous, h.nodes[previous].to.previous
		if steps%pullSteps == 0 {
			m++
			h.pull(m, next)
		}
	}
	n := h.take(time, id)
	h.nodes[n].to = twoWay{previous, next}
	h.nodes[previous].to.next, h.nodes[next].to.previous = n, n
}

func (h *henriksen) Min() (time float64, id uint32) { return h.event(h.nodes[none].to.next) }

// DeleteMin takes an event's mark away with it. Henriksen leaves it, as he inserts
// nothing before the clock.
func (h *henriksen) DeleteMin() (time float64, id uint32) {
	first := h.nodes[none].to.next
	second := h.nodes[first].to.next
	h.nodes[none].to.next, h.nodes[second].to.previous = second, none
	if h.marks[h.lastMark].node == first {
		h.marks[h.lastMark].time = math.Inf(-1)
		h.lastMark--
	}
	return h.release(first)
}

// markAfter returns the mark nearest the front that is later than a time, or else 0.
func (h *henriksen) markAfter(time float64) int {
	m := 0
	for left := h.span; left > 1; {
		half := left / 2
		if h.marks[m+half].time > time {
			m += half
		}
		left -= half
	}
	return m
}

// pull moves a mark to a node, and doubles the span if the mark is just past it.
func (h *henriksen) pull(m int, n uint32) {
	if m == h.span {
		h.span = min(2*h.span, len(h.marks))
		for i := m; i < h.span; i++ {
			h.marks[i].time = math.Inf(-1)
		}
	}
	h.marks[m] = mark{h.nodes[n].time, n}
	h.lastMark = max(h.lastMark, m)
}
