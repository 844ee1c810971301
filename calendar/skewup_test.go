package calendar

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"testing"
)

func TestBottomUpSkewHeapInvariant(t *testing.T) {
	checkInvariant(t, func(h *bottomUpSkewHeap, length int) error {
		c, err := newNodeTracker(&h.pool, length)
		if err != nil {
			return err
		}
		if h.root != none {
			if err := c.visit(h.root); err != nil {
				return err
			}
			links := h.nodes[h.root].links
			for _, bottom := range []uint32{links.up, links.down} {
				if err := checkSkewRing(c, h, bottom, h.root); err != nil {
					return err
				}
			}
		}
		return c.complete()
	})
}

// checkSkewRing climbs a right path, whose links form a ring (see skewRings), from bottom to top.
// It checks the left subtrees on the way.
func checkSkewRing(c nodeTracker, h *bottomUpSkewHeap, bottom, top uint32) error {
	for n := bottom; n != top; n = h.nodes[n].links.up {
		if err := visitChild(c, &h.sequencedPool, h.nodes[n].links.up, n); err != nil {
			return fmt.Errorf("from node %d up to %d: %w", bottom, top, err)
		}
		if err := checkSkewRing(c, h, h.nodes[n].links.down, n); err != nil {
			return err
		}
	}
	return nil
}

// A merge that swapped no children would keep the order and the rings, but would exceed these
// bounds on the number of nodes merged.
func TestBottomUpSkewHeapAmortizedCost(t *testing.T) {
	const size = 1000
	for _, times := range timeDraws {
		var (
			h                bottomUpSkewHeap
			r                = rand.New(rand.NewPCG(1, 0))
			inserts, deletes int
		)
		climb := func(n uint32, past func(n uint32) bool) (steps int) {
			for ; n != h.root && past(n); n = h.nodes[n].links.up {
				steps++
			}
			return steps
		}
		h.Grow(size)
		for step := range size {
			time := times.draw(r, 0, step)
			inserts += climb(h.nodes[h.root].links.up, func(n uint32) bool { return time < h.nodes[n].time })
			h.Insert(time, 0)
		}
		for range size {
			links, all := h.nodes[h.root].links, func(uint32) bool { return true }
			deletes += climb(links.up, all) + climb(links.down, all)
			h.DeleteMin()
		}
		if inserts > 2*size || deletes > 3*size*bits.Len(size) {
			t.Errorf("%s: %d events take %d steps to insert and %d to delete", times.name, size, inserts, deletes)
		}
	}
}
