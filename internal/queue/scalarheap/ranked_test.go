package scalarheap

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRanked(t *testing.T) {
	compare := func(a, b Key) int { return cmp.Or(cmp.Compare(a.Time(), b.Time()), cmp.Compare(a.Rank(), b.Rank())) }
	r := rand.New(rand.NewPCG(1, 2))
	var (
		h    Ranked[uint64]
		want []Key
	)
	for step := range 1500 {
		if len(want) == 0 || r.IntN(1500) > step {
			k := NewKey(float64(r.IntN(9))/2, r.Uint64())
			h.Insert(k, ^k.Rank())
			i, _ := slices.BinarySearchFunc(want, k, compare)
			want = slices.Insert(want, i, k)
		} else {
			if k, value := h.DeleteMin(); k != want[0] || value != ^k.Rank() {
				t.Fatalf("step %d: got %v with %d, want %v", step, k, value, want[0])
			}
			want = want[1:]
		}
		// Min settles a vacant root, so it is not asked every time.
		if step%8 == 0 && (!slices.Equal(slices.SortedFunc(h.Keys(), compare), want) || h.Min() != append(want, Never)[0]) || h.Len() != len(want) {
			t.Fatalf("step %d: the heap has %v, want %v", step, slices.Collect(h.Keys()), want)
		}
	}
}
