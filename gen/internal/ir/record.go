package ir

import (
	"math"
	"slices"
)

// GatherWords loads words of a record, which is a struct at a different address in each lane. It
// returns m[index+offset] in the active lanes for each of the offsets, which must ascend. It may
// read the words between the offsets, but none before the first or after the last. m must be the
// Heap.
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
			words = new(at.gatherLine(active, index))[:]
		}
		for _, offset := range offsets[w.first:w.end] {
			values = append(values, words[offset-w.start])
		}
	})
	return values
}

// ScatterWords stores words of a record. It sets m[index+offsets[i]] to values[i] in the active
// lanes, and writes no other word. The offsets must ascend, and m must be the Heap. If several
// lanes have the same index, the highest lane's values are kept; lanes with different indexes must
// not overlap.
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

// A window is a range of consecutive words that one access moves for each lane.
type window struct {
	start, words int // its first word's offset in the record, and its length
	first, end   int // it covers offsets[first:end]
}

// An accessCost estimates how many instructions it takes to load and to store a window of the given
// number of words.
type accessCost struct{ words, load, store int }

// The window sizes that are available: without and with [Builder.HasLineAccess].
var (
	narrowAccesses = []accessCost{{1, 5, 5}, {2, 6, 6}}
	wideAccesses   = []accessCost{{1, 15, 15}, {2, 14, 14}, {QuadWords, 20, 24}, {LineWords, 36, 36}}
)

// misalignmentCost is added for a window whose start is not a multiple of its size. A load is slow
// if it straddles two recent stores, and aligned windows are more likely to coincide.
const misalignmentCost = 2

// moveRecord covers the offsets with the cheapest windows, and calls move for each, where at is m
// advanced to the window's start. The instructions that move emits all get the same [Instr.RecordCall].
func (m Memory) moveRecord(offsets []int, stores bool, move func(at Memory, w window)) {
	if m.addr.Field.Type != Heap {
		panic("ir: unsupported access to " + m.addr.Field.Name)
	}
	for i := 1; i < len(offsets); i++ {
		if offsets[i] <= offsets[i-1] {
			panic("ir: the offsets of a record's words must ascend")
		}
	}
	b, best := m.b, m.cheapestWindows(offsets, stores)
	b.recordCount++
	b.currentRecordCall = b.recordCount
	for i := 0; i < len(offsets); i = best[i].end {
		move(m.Plus(best[i].start), best[i])
	}
	b.currentRecordCall = 0
}

// cheapestWindows finds the cheapest cover of offsets by windows, by dynamic programming. Element i
// of the result is the first window of the cheapest cover of offsets[i:]. If stores is true, a
// window may contain only words that are in offsets.
func (m Memory) cheapestWindows(offsets []int, stores bool) []window {
	accesses := narrowAccesses
	if m.b.HasLineAccess() {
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
				cost += misalignmentCost
			}
			fits := w.start >= offsets[0] && (!stores || w.end-i == a.words)
			cost += costs[w.end]
			if fits && cost < costs[i] {
				best[i], costs[i] = w, cost
			}
		}
	}
	return best
}
