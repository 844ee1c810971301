package calendar

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestTwoListInvariant(t *testing.T) {
	checkInvariant(t, func(l *twoList, length int) error {
		c, err := newNodeTracker(&l.pool, length)
		if err != nil {
			return err
		}
		near, latest, err := checkSortedList(c, &l.pool)
		if err != nil {
			return err
		}
		if near != l.nearCount || int64(length) != l.length {
			return fmt.Errorf("%d events are near, but the counts are %d of %d", near, l.nearCount, l.length)
		}
		if latest > l.split {
			return fmt.Errorf("near time %v is after the split, %v", latest, l.split)
		}
		for n := l.far; n != none; n = l.nodes[n].links.next {
			if err := c.visit(n); err != nil {
				return err
			}
			if l.nodes[n].time < l.split {
				return fmt.Errorf("far time %v is before the split, %v", l.nodes[n].time, l.split)
			}
			if l.nodes[n].links.next == none && n != l.farLast {
				return fmt.Errorf("the far list ends at node %d, not %d", n, l.farLast)
			}
		}
		return c.complete()
	})
}

// meteredTwoList counts, for each operation, the maximum number of steps that it could take with
// the lists at their current lengths.
type meteredTwoList struct {
	twoList
	charged int64
}

func (m *meteredTwoList) steps() int64 { return m.charged }

func (m *meteredTwoList) Insert(time float64, id uint32) {
	near := m.nearCount
	m.twoList.Insert(time, id)
	if m.nearCount != near {
		m.charged += near
	}
	if m.nearCount < near {
		m.charged += near // it spilled
	}
}

func (m *meteredTwoList) Min() (time float64, id uint32) {
	refills := m.nearCount == 0
	time, id = m.twoList.Min()
	if refills {
		m.charged += 2*m.length + m.nearCount*m.nearCount/2
	}
	return time, id
}

func (m *meteredTwoList) DeleteMin() (time float64, id uint32) {
	m.Min()
	return m.twoList.DeleteMin()
}

func TestTwoListTakesRootNSteps(t *testing.T) {
	checkSteps(t, slices.Concat(usualWorkloads, hardWorkloads),
		func() meteredQueue { return new(meteredTwoList) },
		func(n float64) float64 { return 4 * math.Sqrt(n) })
}
