package ir_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

func TestRecordsMoveByTheCheapestWindows(t *testing.T) {
	for _, c := range []struct {
		width         int
		offsets       []int
		loads, stores string // each window, the consecutive words that one access moves, as start+size
	}{
		{4, []int{1, 2, 3}, "[1+1 2+2]", "[1+1 2+2]"},
		{4, []int{1, 2, 5}, "[1+2 5+1]", "[1+2 5+1]"},
		{8, []int{0, 2, 3}, "[0+4]", "[0+1 2+2]"},
		{8, []int{0, 1, 2, 3, 4, 5}, "[0+4 4+2]", "[0+4 4+2]"},
		{8, []int{0, 1, 2, 3, 5, 6, 7}, "[0+8]", "[0+4 5+1 6+2]"},
		{8, []int{8, 9, 10, 11, 12, 13, 14, 15}, "[8+8]", "[8+8]"},
	} {
		f := ir.Build("Record", ir.Target{Width: c.width}, func(b *ir.Builder) {
			heap := b.Slice("Heap", ir.Heap, "")
			heap.ScatterWords(b.AllLanes(), b.Iota(), c.offsets, heap.GatherWords(b.AllLanes(), b.Iota(), c.offsets))
		})
		windows := map[bool][]string{} // keyed by isLoad
		for _, in := range f.Code {
			if isLoad := in.Op.Pure(); in.WordsPerLane() > 0 {
				windows[isLoad] = slices.Compact(append(windows[isLoad], fmt.Sprint(in.Offset, "+", in.WordsPerLane())))
			}
		}
		if loads, stores := fmt.Sprint(windows[true]), fmt.Sprint(windows[false]); loads != c.loads || stores != c.stores {
			t.Errorf("width %d, offsets %v: loads %s and stores %s, want %s and %s", c.width, c.offsets, loads, stores, c.loads, c.stores)
		}
	}
}

func TestAPairedRecordIsNotStoredBeforeEarlierLoads(t *testing.T) {
	f := ir.Build("Paired", ir.Target{Width: 4, PairBurst: 16}, func(b *ir.Builder) {
		b.Pair()
		heap, index := b.Slice("Heap", ir.Heap, ""), ir.Var(b.Iota())
		x := heap.Gather(b.AllLanes(), index)
		heap.ScatterWords(b.AllLanes(), index, []int{2, 3, 4}, []ir.Ints{x, x, x})
	})
	var got []string
	for _, in := range f.Code {
		if in.WordsPerLane() > 0 {
			got = append(got, fmt.Sprint(in.Offset))
		}
	}
	if want := "[0 0 2 4 2 4]"; fmt.Sprint(got) != want {
		t.Errorf("the accesses are at %v, want %s: both halves' loads, and then one half's stores at a time", got, want)
	}
}
