package calendar

import (
	"fmt"
	"testing"
)

func TestBinomialQueueInvariant(t *testing.T) {
	checkInvariant(t, func(q *binomialQueue, length int) error {
		c, err := newNodeTracker(&q.pool, length)
		if err != nil {
			return err
		}
		if int(q.length) != length {
			return fmt.Errorf("the length is %d", q.length)
		}
		for order, root := range q.roots {
			if length>>order&1 == 0 {
				continue
			}
			if err := checkBinomial(c, q, none, root, order); err != nil {
				return err
			}
		}
		return c.complete()
	})
}

// checkBinomial checks that node n has exactly one child of each lower order, so that its tree has
// 2^order events.
func checkBinomial(c nodeTracker, q *binomialQueue, parent, n uint32, order int) error {
	if err := visitChild(c, &q.sequencedPool, parent, n); err != nil {
		return err
	}
	child := q.nodes[n].links.child
	for lower := order - 1; lower >= 0; lower-- {
		if err := checkBinomial(c, q, n, child, lower); err != nil {
			return fmt.Errorf("node %d's child of order %d: %w", n, lower, err)
		}
		child = q.nodes[child].links.sibling
	}
	if child != none {
		return fmt.Errorf("node %d has more children than its order, %d", n, order)
	}
	return nil
}
