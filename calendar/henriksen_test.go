package calendar

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestHenriksenInvariant(t *testing.T) {
	checkInvariant(t, func(h *henriksen, length int) error {
		c, err := newNodeTracker(&h.pool, length)
		if err != nil {
			return err
		}
		marked, sinceMark, next, latest := 0, 0, uint32(none), math.Inf(1)
		for {
			n := h.nodes[next].links.previous
			x := h.nodes[n]
			if x.links.next != next || x.time > latest {
				return fmt.Errorf("node %d at %v is before node %d at %v, and links to %d", n, x.time, next, latest, x.links.next)
			}
			if n == none {
				break
			}
			if err := c.visit(n); err != nil {
				return err
			}
			next, latest = n, x.time
			sinceMark++
			if marked < h.lastMark && h.marks[marked+1] == (mark{x.time, n}) {
				if sinceMark < pullSteps {
					return fmt.Errorf("mark %d is only %d nodes from the one before", marked+1, sinceMark)
				}
				marked, sinceMark = marked+1, 0
			}
		}
		if marked != h.lastMark || marked >= h.searchLen || h.marks[0].node != none {
			return fmt.Errorf("the list has marks up to %d of %d, and the search covers %d", marked, h.lastMark, h.searchLen)
		}
		for m := marked + 1; m < h.searchLen; m++ {
			if !math.IsInf(h.marks[m].time, -1) {
				return fmt.Errorf("mark %d is not in use, but has time %v", m, h.marks[m].time)
			}
		}
		return c.complete()
	})
}

// meteredHenriksen counts the nodes between each new event and where its search began.
type meteredHenriksen struct {
	henriksen
	passed int64
}

func (m *meteredHenriksen) steps() int64 { return m.passed }

func (m *meteredHenriksen) Insert(time float64, id uint32) {
	n := m.marks[m.markAfter(time)].node
	m.henriksen.Insert(time, id)
	for n = m.nodes[n].links.previous; m.ids[n] != id; n = m.nodes[n].links.previous {
		m.passed++
	}
}

func TestHenriksenTakesRootNSteps(t *testing.T) {
	checkSteps(t, slices.Concat(usualWorkloads, hardWorkloads),
		func() meteredQueue { return new(meteredHenriksen) }, math.Sqrt)
}
