package calendar

import (
	"fmt"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

func TestRangesNameQueuesAndCoverAllSizes(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for _, width := range []int{1, 2, 3, 4, 16, 64, unified.MaxWidth} {
			ranges := rangesFor(width)
			for i, s := range ranges {
				if !slices.Contains(Names(), s.name) || ForSize(width, s.maxLen) != s.name || i > 0 && ForSize(width, ranges[i-1].maxLen+1) != s.name {
					t.Errorf("%d lanes: ForSize does not give %v its range", width, s)
				}
			}
			if last := ranges[len(ranges)-1]; last.maxLen != unified.MaxLen || last.name == "orderedlist" {
				t.Errorf("%d lanes: the last range is %v", width, last)
			}
		}
	})
}

// A driver calls an auto, and checks which structure it is using. These tests check when it
// migrates. The conformance suite checks the order of events across a migration.
type driver struct {
	*testing.T
	*auto
	all, one, others lanes.Mask
	time             []float64
	id               []uint32
}

const testWidth, longLane = 80, 3 // longLane is the only lane in driver.one

// newDriver returns a driver whose auto has the given ranges, whatever the machine.
func newDriver(t *testing.T, ranges ...sizeRange) driver {
	q, err := New(ranges[0].name, testWidth, 0)
	testkit.Must(t, err)
	d := driver{
		t, &auto{&autoState{Queue: q, ranges: ranges, width: testWidth, untilReview: reviewInterval}},
		lanes.All(testWidth), lanes.NewMask(testWidth), lanes.All(testWidth), make([]float64, testWidth), make([]uint32, testWidth),
	}
	d.one.Set(longLane)
	d.others.Clear(longLane)
	return d
}

func (d driver) insert(active lanes.Mask, times int) {
	for range times {
		testkit.Must(d, d.Insert(active, d.time, d.id))
	}
}

func (d driver) hold(active lanes.Mask, times int) {
	for range times {
		d.DeleteMin(active, active, d.time, d.id)
		d.insert(active, 1)
	}
}

// expect fails unless the structure is the named one, longLane has longLen events, and lane 0 has
// otherLen.
func (d driver) expect(name, when string, longLen, otherLen int) {
	d.Helper()
	q, err := New(name, 1, 0)
	testkit.Must(d, err)
	if got, want := fmt.Sprintf("%T", d.Queue), fmt.Sprintf("%T", q); got != want || d.Len(longLane) != longLen || d.Len(0) != otherLen {
		d.Fatalf("%s: a %s of %d and %d events, want a %s of %d and %d", when, got, d.Len(longLane), d.Len(0), want, longLen, otherLen)
	}
}

func TestAutoMigratesWhenOneLaneOutgrowsItsRange(t *testing.T) {
	d := newDriver(t, sizeRange{"orderedlist", 24}, heapRange)
	d.insert(d.all, 1)
	d.insert(d.one, 23)
	for range 50 {
		d.hold(d.all, 1)
		d.hold(d.others, 1)
	}
	d.expect("orderedlist", "while no lane is past the range", 24, 1)
	d.insert(d.one, 1)
	d.hold(d.others, reviewInterval)
	d.expect("heap", "once one is", 25, 1)
}

func TestAutoLeavesTheBatchedListOnlyWhenManyLanesAreIdle(t *testing.T) {
	ranges := []sizeRange{{"orderedlist", 24}, {batchedName, unified.MaxLen}}
	d := newDriver(t, ranges...)
	d.insert(d.all, 30)
	d.hold(d.others, 500)
	d.hold(lanes.NewMask(testWidth), 500) // calls with no active lane do not count as idle
	d.expect("batched", "with one lane in eighty idle", 30, 30)
	for range 10 {
		d.hold(d.one, 2)
		d.hold(d.all, 150)
	}
	d.expect("batched", "after a few sparse calls", 30, 30)
	d.hold(d.one, 2*reviewInterval)
	d.expect("heap", "after many", 30, 30)

	d = newDriver(t, ranges...)
	d.insert(d.one, reviewInterval)
	d.expect("heap", "when one lane grows alone", reviewInterval, 0)
}
