package calendar

import (
	"fmt"
	"slices"
	"testing"
)

// A recordingPagoda also lists its nodes in the order of their insertion.
type recordingPagoda struct {
	pagoda
	arrivals []uint32
}

func (w *recordingPagoda) Reset() {
	w.pagoda.Reset()
	w.arrivals = nil
}

func (w *recordingPagoda) Insert(time float64, id uint32) {
	n := w.free
	if n == none {
		n = w.highWater + 1
	}
	w.arrivals = append(w.arrivals, n)
	w.pagoda.Insert(time, id)
}

func (w *recordingPagoda) DeleteMin() (time float64, id uint32) {
	w.arrivals = slices.DeleteFunc(w.arrivals, func(n uint32) bool { return n == w.root })
	return w.pagoda.DeleteMin()
}

// The times and the order of insertion allow only one tree, so every link can be computed from
// them.
func TestPagodaInvariant(t *testing.T) {
	checkInvariant(t, func(w *recordingPagoda, length int) error {
		if _, err := newNodeTracker(&w.pool, length); err != nil {
			return err
		}
		want := make([]branches, len(w.nodes))
		if root := linkPagoda(want, w.nodes, w.arrivals); w.root != root {
			return fmt.Errorf("the root is %d, want %d", w.root, root)
		}
		for _, n := range w.arrivals {
			if got := w.nodes[n].links; got != want[n] {
				return fmt.Errorf("node %d has the links %v, want %v", n, got, want[n])
			}
		}
		return nil
	})
}

// linkPagoda computes the links of the pagoda of the nodes in arrivals from its definition, top
// down, and returns the root.
func linkPagoda(links []branches, nodes []node[branches], arrivals []uint32) uint32 {
	if len(arrivals) == 0 {
		return none
	}
	first := 0
	for i, n := range arrivals {
		if nodes[n].time < nodes[arrivals[first]].time {
			first = i
		}
	}
	root := arrivals[first]
	links[root] = branches{arrivals[0], arrivals[len(arrivals)-1]}
	if left := linkPagoda(links, nodes, arrivals[:first]); left != none {
		links[left].left = root
	}
	if right := linkPagoda(links, nodes, arrivals[first+1:]); right != none {
		links[right].right = root
	}
	return root
}
