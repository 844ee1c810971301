package shared

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// stress has goroutines insert and delete at random, until the first of them has made its calls and
// closes the queue. It checks that the items that came out are exactly those that went in.
func stress(t *testing.T, q Queue[int], calls int) {
	const goroutines = 8
	var in, out [goroutines][]Item[int]
	var group sync.WaitGroup
	for id := range goroutines {
		group.Go(func() {
			r, remove := rand.New(rand.NewPCG(5, uint64(id))), q.DeleteMin
			lists, _ := q.(*BCPQ[int])
			if lists != nil && id%2 == 1 {
				remove = lists.DeleteMax
			}
			for i := range calls {
				var err error
				item, log := Item[int]{float64(i/8 + r.IntN(200)), i*goroutines + id}, &in[id]
				if r.IntN(5) < 3 {
					err = q.Insert(item.Priority, item.Value)
				} else {
					log = &out[id]
					item, err = remove()
				}
				if errors.Is(err, ErrClosed) {
					return
				} else if err == nil {
					*log = append(*log, item)
				}
				if i%100 == 0 {
					runtime.Gosched()
				} else if i%100 == 50 && lists != nil && id == 0 {
					lists.Balance()
				}
			}
			remaining := q.Close()
			if !slices.IsSortedFunc(remaining, func(a, b Item[int]) int { return cmp.Compare(a.Priority, b.Priority) }) {
				t.Error("Close returned the items out of order")
			}
			out[id] = append(out[id], remaining...)
		})
	}
	group.Wait()
	byValue := func(a, b Item[int]) int { return cmp.Compare(a.Value, b.Value) }
	inserted, left := slices.Concat(in[:]...), slices.Concat(out[:]...)
	slices.SortFunc(inserted, byValue)
	slices.SortFunc(left, byValue)
	if len(inserted) < calls/2 || !slices.Equal(inserted, left) {
		t.Errorf("%d items went in and %d came out, and they are not the same", len(inserted), len(left))
	}
}

func TestNothingIsLostOrDuplicated(t *testing.T) {
	calls := 4000
	if testing.Short() {
		calls = 250
	}
	eachKind(t, func(t *testing.T, newQueue func() Queue[int]) {
		stress(t, newQueue(), calls)
		testkit.Replace(t, &interleave, yieldRandomly)
		stress(t, newQueue(), calls/10)
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		stress(t, newQueue(), calls/10)
	})
}
