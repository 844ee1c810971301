package scalarheap

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestHeapAgainstASortedSlice(t *testing.T) {
	compare := func(a, b Key) int { return cmp.Or(cmp.Compare(a.Time(), b.Time()), cmp.Compare(a.Rank(), b.Rank())) }
	r := rand.New(rand.NewPCG(1, 2))
	var (
		h    Heap[uint64]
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
		// Min fills a hole, so it is not called at every step: insertions must meet holes too.
		wrongKeys := step%8 == 0 && (!slices.Equal(slices.SortedFunc(h.Keys(), compare), want) || h.Min() != append(want, Never)[0])
		if wrongKeys || h.Len() != len(want) {
			t.Fatalf("step %d: the heap has %v, want %v", step, slices.Collect(h.Keys()), want)
		}
	}
}

func TestReset(t *testing.T) {
	var h Heap[int]
	h.Reset() // it has no memory yet
	for i := range 20 {
		h.Insert(NewKey(float64(i), 0), i)
	}
	h.DeleteMin()
	h.Reset()
	if h.Len() != 0 || h.Min() != Never {
		t.Fatalf("after Reset, Len is %d and Min is %v", h.Len(), h.Min())
	}

	// An insertion into a hole compares nodes past the last event. An old event that Reset had left there, in
	// place of a sentinel, would come before the new ones.
	h.Insert(NewKey(100, 0), 100)
	h.Insert(NewKey(101, 0), 101)
	for want := 100; want <= 102; want++ {
		if _, got := h.DeleteMin(); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
		h.Insert(NewKey(float64(want+2), 0), want+2)
	}
}
