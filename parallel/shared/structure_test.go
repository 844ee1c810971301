package shared

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestLeavesAreBitReversed(t *testing.T) {
	var got []uint
	for size := uint(1); size <= 16; size++ {
		got = append(got, leaf(size))
	}
	if want := []uint{1, 2, 3, 4, 6, 5, 7, 0b1000, 0b1100, 0b1010, 0b1110, 0b1001, 0b1101, 0b1011, 0b1111, 16}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRoundRobin(t *testing.T) {
	if got, want := roundRobin(18), []int{0, 1, 2, 3, 4, 5, 6, 11, 16, 7, 12, 17, 8, 13, 9, 14, 10, 15}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	for workers := 1; workers <= MaxWorkers; workers++ {
		turns := roundRobin(workers)
		for id := 1; id < workers; id++ {
			if len(turns) != workers || slices.Index(turns, id) <= slices.Index(turns, (id-1)/degree) {
				t.Fatalf("worker %d does not follow its parent in %v", id, turns)
			}
		}
	}
}

func lengths(q *BCPQ[int]) (all []int) {
	for i := range q.lists {
		all = append(all, q.lists[i].lockedLen())
	}
	return all
}

// Balance gives each list total/lists items, and the first total%lists lists one more, whether items must move
// to later lists or to earlier ones.
func TestBalanceOnRequest(t *testing.T) {
	q := must(NewBCPQ[int](5, OnRequest))
	expect := func(want ...int) {
		t.Helper()
		if got := lengths(q); !slices.Equal(got, want) {
			t.Fatalf("the lengths are %v, want %v", got, want)
		}
	}
	for i := range 103 {
		testkit.Must(t, q.Insert(float64(i), i))
	}
	expect(103, 0, 0, 0, 0)
	q.Balance()
	expect(21, 21, 21, 20, 20)
	testkit.Must(t, q.Insert(50.5, 0))
	expect(21, 21, 22, 20, 20)
	for range 101 {
		must(q.DeleteMin())
	}
	expect(0, 0, 0, 0, 3)
	q.Balance()
	expect(1, 1, 1, 0, 0)
}

// Hold operations, which delete the first item and insert it again later, drain the first list and fill the
// last ones. Automatic balancing must keep the lengths even.
func TestAutomaticBalance(t *testing.T) {
	const size, workers = 800, 8
	q, r := must(NewBCPQ[int](workers, Automatic)), rand.New(rand.NewPCG(3, 4))
	for range size {
		testkit.Must(t, q.Insert(r.ExpFloat64(), 0))
	}
	for range 3 * size {
		testkit.Must(t, q.Insert(must(q.DeleteMin()).Priority+r.ExpFloat64(), 0))
		if all := lengths(q); slices.Min(all) == 0 || slices.Max(all) > size/workers*3/2+slack {
			t.Fatalf("the lengths are %v", all)
		}
	}
}
