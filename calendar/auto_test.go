package calendar

import (
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/orderedlist"
	"github.com/lockstep/lockstep/unified"
)

func TestSpansNameQueuesAndCoverAllSizes(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for _, width := range []int{1, 2, 64} {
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

// The conformance suite checks the order across a move. This checks when it comes.
func TestAutoMovesWhenOneLaneOutgrowsItsSpan(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		const width, long = 5, 3
		q, err := New(Auto, width, 0)
		testkit.Must(t, err)
		all, one, others := lanes.All(width), lanes.NewMask(width), lanes.NewMask(width)
		one.Set(long)
		others.AndNot(all, one)
		time, id := make([]float64, width), make([]uint32, width)
		isList := func() bool {
			_, ok := q.(*auto).Queue.(*orderedlist.List)
			return ok
		}

		most := spansFor(width)[0].most
		testkit.Must(t, q.Insert(all, time, id))
		for range most - 1 {
			testkit.Must(t, q.Insert(one, time, id))
		}
		for range 2 * most {
			for _, active := range []lanes.Mask{all, others} {
				q.DeleteMin(active, active, time, id)
				testkit.Must(t, q.Insert(active, time, id))
			}
		}
		if !isList() {
			t.Fatal("it has moved while no lane was past the span")
		}
		testkit.Must(t, q.Insert(one, time, id))
		if isList() || q.Len(long) != most+1 || q.Len(0) != 1 {
			t.Errorf("it is a list: %t; its lengths are %d and %d, want %d and 1", isList(), q.Len(long), q.Len(0), most+1)
		}
	})
}
