package calendar

import (
	"fmt"
	"math"
	"testing"
)

func TestLinkedListInvariant(t *testing.T) {
	checkInvariant(t, func(l *linkedList, length int) error {
		c, err := newNodeTracker(&l.pool, length)
		if err != nil {
			return err
		}
		if _, _, err := checkSortedList(c, &l.pool); err != nil {
			return err
		}
		return c.complete()
	})
}

// checkSortedList visits the list whose head is node none. It returns its length and
// its last time, which is -Inf if it is empty.
func checkSortedList(c nodeTracker, p *pool[singleLink]) (length int64, last float64, err error) {
	last = math.Inf(-1)
	for n := p.nodes[none].links.next; n != none; n = p.nodes[n].links.next {
		if err := c.visit(n); err != nil {
			return 0, 0, err
		}
		if p.nodes[n].time < last {
			return 0, 0, fmt.Errorf("time %v follows %v", p.nodes[n].time, last)
		}
		length, last = length+1, p.nodes[n].time
	}
	return length, last, nil
}
