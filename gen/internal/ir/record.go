package ir

import (
	"math"
	"slices"
)

// GatherWords returns m[index+offset] in the active lanes for each of the offsets, which
// must ascend. It may read the words between them, but none outside. m must be the Heap.
func (m Memory) GatherWords(active Mask, index Ints, offsets []int) (values []Ints) {
	m.moveRecord(offsets, false, func(at Memory, w window) {
		var words []Ints
		switch w.words {
		case 1:
			words = []Ints{at.Gather(active, index)}
		case 2:
			first, second := at.GatherPair(active, index)
			words = []Ints{first.AsInts(), second}
		case QuadWords:
			words = new(at.gatherQuad(active, index))[:]
		case LineWords:
			words = new(at.GatherLine(active, index))[:]
		}
		for _, offset := range offsets[w.first:w.end] {
			values = append(values, words[offset-w.start])
		}
	})
	return values
}

// ScatterWords sets m[index+offset] in the active lanes for each of the offsets, which
// must ascend, and writes no other word. m must be the Heap. Of lanes with the same index
// the highest wins; the words of other lanes must not overlap.
func (m Memory) ScatterWords(active Mask, index Ints, offsets []int, values []Ints) {
	m.moveRecord(offsets, true, func(at Memory, w window) {
		switch words := values[w.first:w.end]; w.words {
		case 1:
			at.Scatter(active, index, words[0])
		case 2:
			at.ScatterPair(active, index, words[0].AsFloats(), words[1])
		case QuadWords:
			at.scatterQuad(active, index, [QuadWords]Ints(words))
		case LineWords:
			at.scatterLine(active, index, [LineWords]Ints(words))
		}
	})
}

// A window is consecutive words that one access moves for each lane.
type window struct {
	start, words int
	first, end   int // it covers offsets[first:end]
}

// An access is a size of window, and about how many instructions it takes.
type access struct{ words, load, store int }

var (
	narrowAccesses = []access{{1, 5, 5}, {2, 6, 6}}
	wideAccesses   = []access{{1, 15, 15}, {2, 14, 14}, {QuadWords, 20, 24}, {LineWords, 36, 36}}
)

// misalignment is what a window costs if its start is no multiple of its size. A load is
// slow if it straddles two recent stores, and aligned windows tend to match.
const misalignment = 2

// moveRecord calls move for the cheapest windows that cover the offsets.
func (m Memory) moveRecord(offsets []int, stores bool, move func(at Memory, w window)) {
	if m.addr.Field.Type != Heap {
		panic("ir: no such access to " + m.addr.Field.Name)
	}
	for i := 1; i < len(offsets); i++ {
		if offsets[i] <= offsets[i-1] {
			panic("ir: the offsets of a record's words must ascend")
		}
	}
	b, best := m.b, m.cheapestWindows(offsets, stores)
	b.records++
	b.record = b.records
	for i := 0; i < len(offsets); i = best[i].end {
		move(m.Plus(best[i].start), best[i])
	}
	b.record = 0
}

// cheapestWindows returns, for each offset, the window that begins the cheapest cover of it and those after it.
func (m Memory) cheapestWindows(offsets []int, stores bool) []window {
	accesses := narrowAccesses
	if m.b.GathersLines() {
		accesses = wideAccesses
	}
	best, costs := make([]window, len(offsets)), make([]int, len(offsets)+1)
	for i, offset := range slices.Backward(offsets) {
		costs[i] = math.MaxInt
		for _, a := range accesses {
			w := window{start: min(offset, offsets[len(offsets)-1]+1-a.words), words: a.words, first: i}
			w.end, _ = slices.BinarySearch(offsets, w.start+a.words)
			cost := a.load
			if stores {
				cost = a.store
			}
			if (m.addr.Offset+w.start)%a.words != 0 {
				cost += misalignment
			}
			fits := w.start >= offsets[0] && (!stores || w.end-i == a.words)
			if cost += costs[w.end]; fits && cost < costs[i] {
				best[i], costs[i] = w, cost
			}
		}
	}
	return best
}
