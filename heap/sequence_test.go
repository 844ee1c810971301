package heap

import (
	"math"
	"testing"

	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// The conformance suite tests renumbering with a lower limit. This test crosses the real limit,
// with the times and ids that come closest to those of an empty node.
func TestSequenceNumbersRunOut(t *testing.T) {
	const width, events = 9, 40
	testkit.EachISA(t, func(t *testing.T) {
		eightAry, err := New(width, 0)
		testkit.Must(t, err)
		binary, err := NewBinary(width, 0)
		testkit.Must(t, err)
		for q, tree := range map[unified.Queue]*tree{eightAry: &eightAry.tree, binary: &binary.tree} {
			tree.nextSeq = queue.SequenceLimit - 2*events
			all, time, id := lanes.All(width), make([]float64, width), make([]uint32, width)
			for n := range uint32(4 * events) {
				if n >= events {
					if q.DeleteMin(all, all, time, id); all.Count() != width || ^id[width-1] != n-events {
						t.Fatalf("%T: got event %d in the lanes %v, want %d", q, ^id[width-1], all, n-events)
					}
				}
				for lane := range width {
					time[lane], id[lane] = math.Inf(1), ^n
				}
				testkit.Must(t, q.Insert(all, time, id))
			}
			if tree.nextSeq > 4*events {
				t.Errorf("%T: the events were not renumbered", q)
			}
		}
	})
}
