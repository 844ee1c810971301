package calendar

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"testing"
)

func TestBottomUpSkewHeapInvariant(t *testing.T) {
	checkInvariant(t, func(h *bottomUpSkewHeap, length int) error {
		c, err := newCensus(&h.pool, length)
		if err != nil {
			return err
		}
		if h.root != none {
			if err := c.visit(h.root); err != nil {
				return err
			}
			to := h.nodes[h.root].to
			for _, bottom := range []uint32{to.up, to.down} {
				if err := checkSkewRing(c, h, bottom, h.root); err != nil {
					return err
				}
			}
		}
		return c.complete()
	})
}

// checkSkewRing climbs a right path, which must lead to top, and checks the left
// subtrees on the way.
func checkSkewRing(c census, h *bottomUpSkewHeap, bottom, top uint32) error {
	for n := bottom; n != top; n = h.nodes[n].to.up {
		if err := visitChild(c, &h.stampedPool, h.nodes[n].to.up, n); err != nil {
			return fmt.Errorf("from node %d up to %d: %w", bottom, top, err)
		}
		if err := checkSkewRing(c, h, h.nodes[n].to.down, n); err != nil {
			return err
		}
	}
	return nil
}

// Order and rings would survive a merge that swapped no children, but these bounds
// would not. They are on the nodes that are merged.
func TestBottomUpSkewHeapAmortizedCost(t *testing.T) {
	const size = 1000
	for _, times := range timeDraws {
		var (
			h                bottomUpSkewHeap
			r                = rand.New(rand.NewPCG(1, 0))
			inserts, deletes int
		)
		climb := func(n uint32, past func(n uint32) bool) (steps int) {
			for ; n != h.root && past(n); n = h.nodes[n].to.up {
				steps++
			}
			return steps
		}
		h.Grow(size)
		for step := range size {
			time := times.draw(r, 0, step)
			inserts += climb(h.nodes[h.root].to.up, func(n uint32) bool { return time < h.nodes[n].time })
			h.Insert(time, 0)
		}
		for range size {
			to, all := h.nodes[h.root].to, func(uint32) bool { return true }
			deletes += climb(to.up, all) + climb(to.down, all)
			h.DeleteMin()
		}
		if inserts > 2*size || deletes > 3*size*bits.Len(size) {
			t.Errorf("%s: %d events take %d steps to insert and %d to delete", times.name, size, inserts, deletes)
		}
	}
}
