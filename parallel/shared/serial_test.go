package shared

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sort"
	"strings"
	"testing"
	"weak"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func same(a, b Item[int]) bool {
	return a.Value == b.Value && math.Float64bits(a.Priority) == math.Float64bits(b.Priority)
}

func drawPriority(r *rand.Rand, step int) float64 {
	odd := []float64{math.Inf(-1), -math.MaxFloat64, -1, math.Copysign(0, -1), 0, math.SmallestNonzeroFloat64, 1, math.Inf(1)}
	switch step / 300 % 4 {
	case 0:
		return r.NormFloat64()
	case 1:
		return odd[r.IntN(len(odd))]
	case 2:
		return float64(step)
	}
	return float64(-step)
}

// The queue grows to some hundreds of items and empties, again and again.
func TestOneGoroutineAgainstASortedSlice(t *testing.T) {
	steps := 20_000
	if testing.Short() {
		steps = 2_500
	}
	eachKind(t, func(t *testing.T, newQueue func() Queue[int]) {
		q, r := newQueue(), rand.New(rand.NewPCG(1, 2))
		lists, _ := q.(*BCPQ[int])
		var want []Item[int]
		for step := range steps {
			if growing := step%2100 < 1000; (r.IntN(4) > 0) == growing {
				item := Item[int]{drawPriority(r, step), step}
				testkit.Must(t, q.Insert(item.Priority, item.Value))
				want = slices.Insert(want, sort.Search(len(want), func(i int) bool { return want[i].Priority > item.Priority }), item)
				continue
			}
			remove, rank := q.DeleteMin, 0
			if lists != nil && r.IntN(3) == 0 {
				remove, rank = lists.DeleteMax, len(want)-1
			}
			if lists != nil && r.IntN(30) == 0 {
				lists.Balance()
			}
			got, err := remove()
			if len(want) == 0 {
				if !errors.Is(err, ErrEmpty) || got != (Item[int]{}) {
					t.Fatalf("step %d: an empty queue gave %v, %v", step, got, err)
				}
				continue
			}
			if err != nil || !same(got, want[rank]) {
				t.Fatalf("step %d: got %v, %v; want %v", step, got, err, want[rank])
			}
			want = slices.Delete(want, rank, rank+1)
			if q.Len() != len(want) {
				t.Fatalf("step %d: Len is %d, want %d", step, q.Len(), len(want))
			}
		}
		if got := q.Close(); len(want) == 0 || !slices.EqualFunc(got, want, same) {
			t.Errorf("Close returned %v, want %v", got, want)
		}
	})
}

func TestErrors(t *testing.T) {
	eachKind(t, func(t *testing.T, newQueue func() Queue[string]) {
		q := newQueue()
		testkit.Must(t, q.Insert(1, "kept"))
		if err := q.Insert(math.NaN(), "rejected"); !errors.Is(err, ErrNaN) {
			t.Errorf("inserting NaN: %v", err)
		}
		if got := q.Close(); !slices.Equal(got, []Item[string]{{1, "kept"}}) {
			t.Errorf("Close returned %v", got)
		}
		_, minErr := q.DeleteMin()
		errs := []error{q.Insert(1, "late"), minErr}
		if lists, ok := q.(*BCPQ[string]); ok {
			lists.Balance()
			_, maxErr := lists.DeleteMax()
			errs = append(errs, maxErr)
		}
		for i, err := range errs {
			if !errors.Is(err, ErrClosed) {
				t.Errorf("call %d on a closed queue: %v", i, err)
			}
		}
		if n, again := q.Len(), q.Close(); n != 0 || again != nil {
			t.Errorf("a closed queue has length %d, and closing it again returned %v", n, again)
		}
	})
}

func TestBadArguments(t *testing.T) {
	for _, workers := range []int{-1, 0, MaxWorkers + 1} {
		_, dpqErr := NewDPQ[int](workers)
		_, bcpqErr := NewBCPQ[int](workers, Automatic)
		for _, err := range []error{dpqErr, bcpqErr} {
			if err == nil || !strings.Contains(err.Error(), "use 1 to 64") {
				t.Errorf("%d workers: %v", workers, err)
			}
		}
	}
	testkit.Panics(t, "use NewDPQ", func() { _ = new(DPQ[int]).Insert(1, 1) })
	if _, err := NewBCPQ[int](2, 7); err == nil || !strings.Contains(err.Error(), "balancing is 7") {
		t.Errorf("an unknown balancing: %v", err)
	}
}

func TestDeletedValuesCanBeCollected(t *testing.T) {
	eachKind(t, func(t *testing.T, newQueue func() Queue[*[64]byte]) {
		q := newQueue()
		defer q.Close()
		var values []weak.Pointer[[64]byte]
		for i := range 100 {
			value := new([64]byte)
			values = append(values, weak.Make(value))
			testkit.Must(t, q.Insert(float64(i*37%100), value))
		}
		for range values {
			_, err := q.DeleteMin()
			testkit.Must(t, err)
		}
		// A DPQ's workers may be busy still.
		for tries := 0; slices.ContainsFunc(values, func(p weak.Pointer[[64]byte]) bool { return p.Value() != nil }); tries++ {
			if tries == 100 {
				t.Fatal("the queue keeps a value that has left it")
			}
			runtime.GC()
		}
	})
}
