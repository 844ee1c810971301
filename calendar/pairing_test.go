package calendar

import (
	"fmt"
	"testing"
)

func TestPairingHeapInvariant(t *testing.T) {
	checkInvariant(t, func(h *pairingHeap, length int) error {
		c, err := newNodeTracker(&h.pool, length)
		if err != nil {
			return err
		}
		if h.root != none {
			if err := checkPairing(c, h, none, h.root); err != nil {
				return err
			}
		}
		return c.complete()
	})
}

func checkPairing(c nodeTracker, h *pairingHeap, parent, n uint32) error {
	if err := visitChild(c, &h.sequencedPool, parent, n); err != nil {
		return err
	}
	for child := h.nodes[n].links.child; child != none; child = h.nodes[child].links.sibling {
		if err := checkPairing(c, h, n, child); err != nil {
			return err
		}
	}
	return nil
}

// Linking the children in any order would keep the invariant, but the amortized bound needs two
// passes.
func TestPairingHeapLinksInTwoPasses(t *testing.T) {
	var h pairingHeap
	h.Grow(8)
	for _, time := range []float64{0, 7, 6, 5, 4, 3, 2, 1} {
		h.Insert(time, 0)
	}
	h.DeleteMin()

	var describe func(n uint32) string
	describe = func(n uint32) string {
		text := fmt.Sprint("(", h.nodes[n].time)
		for child := h.nodes[n].links.child; child != none; child = h.nodes[child].links.sibling {
			text += " " + describe(child)
		}
		return text + ")"
	}
	// The pairs are 1 and 2, 3 and 4, 5 and 6; then 7 goes under 5, 5 under 3, and 3 under 1.
	if got, want := describe(h.root), "(1 (3 (5 (7) (6)) (4)) (2))"; got != want {
		t.Errorf("the tree is %s, want %s", got, want)
	}
}
