package calendar

import (
	"fmt"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

func TestSpansNameQueuesAndCoverAllSizes(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for _, width := range []int{1, 2, 3, 4, 16, 64, unified.MaxWidth} {
			spans := spansFor(width)
			for i, s := range spans {
				if !slices.Contains(Names(), s.name) || ForSize(width, s.most) != s.name || i > 0 && ForSize(width, spans[i-1].most+1) != s.name {
					t.Errorf("%d lanes: ForSize does not give %v its span", width, s)
				}
			}
			if last := spans[len(spans)-1]; last.most != unified.MaxLen || last.name == "orderedlist" {
				t.Errorf("%d lanes: the last span is %v", width, last)
			}
		}
	})
}

// A driver works an auto, and tells which structure that is. The conformance suite checks
// the order across a move, and these tests when it comes.
type driver struct {
	*testing.T
	*auto
	all, one, others lanes.Mask
	time             []float64
	id               []uint32
}

const driven, long = 80, 3 // the width, and the one lane

// drive returns an auto that has the same spans on every machine.
func drive(t *testing.T, spans ...span) driver {
	q, err := New(spans[0].name, driven, 0)
	testkit.Must(t, err)
	d := driver{
		t, &auto{&autoState{Queue: q, spans: spans, width: driven, unwatched: interval}},
		lanes.All(driven), lanes.NewMask(driven), lanes.All(driven), make([]float64, driven), make([]uint32, driven),
	}
	d.one.Set(long)
	d.others.Clear(long)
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

func (d driver) want(name, when string, longest, others int) {
	d.Helper()
	q, err := New(name, 1, 0)
	testkit.Must(d, err)
	if got, want := fmt.Sprintf("%T", d.Queue), fmt.Sprintf("%T", q); got != want || d.Len(long) != longest || d.Len(0) != others {
		d.Fatalf("%s: a %s of %d and %d events, want a %s of %d and %d", when, got, d.Len(long), d.Len(0), want, longest, others)
	}
}

func TestAutoMovesWhenOneLaneOutgrowsItsSpan(t *testing.T) {
	d := drive(t, span{"orderedlist", 24}, heapSpan)
	d.insert(d.all, 1)
	d.insert(d.one, 23)
	for range 50 {
		d.hold(d.all, 1)
		d.hold(d.others, 1)
	}
	d.want("orderedlist", "while no lane is past the span", 24, 1)
	d.insert(d.one, 1)
	d.hold(d.others, interval)
	d.want("heap", "once one is", 25, 1)
}

func TestAutoKeepsTheBatchedListForLanesInStep(t *testing.T) {
	spans := []span{{"orderedlist", 24}, {inStepOnly, unified.MaxLen}}
	d := drive(t, spans...)
	d.insert(d.all, 30)
	d.hold(d.others, 500)
	d.hold(lanes.NewMask(driven), 500)
	d.want("batched", "with one lane in eighty idle", 30, 30)
	for range 10 {
		d.hold(d.one, 2)
		d.hold(d.all, 150)
	}
	d.want("batched", "after a few sparse calls", 30, 30)
	d.hold(d.one, 2*interval)
	d.want("heap", "after many", 30, 30)

	d = drive(t, spans...)
	d.insert(d.one, interval)
	d.want("heap", "when one lane grows alone", interval, 0)
}
