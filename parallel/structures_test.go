package parallel

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/queue/scalarheap"
)

func TestMinTree(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	randomKey := func() key { return scalarheap.NewKey(float64(r.IntN(20)), r.Uint64N(4)) }
	for _, n := range []int{1, fanOut, fanOut + 1, fanOut*fanOut + 1} {
		tree, keys := newMinTree(n), slices.Repeat([]key{never}, n)
		for range 200 {
			for range 3 {
				i := r.IntN(n)
				keys[i] = []key{never, randomKey()}[r.IntN(2)]
				tree.set(i, keys[i])
			}
			bound, earliest, early := randomKey(), never, []int{}
			for i, k := range keys {
				earliest = earlier(earliest, k)
				if !bound.Before(k) {
					early = append(early, i)
				}
			}
			if got := slices.Sorted(slices.Values(tree.upTo(bound))); !slices.Equal(got, early) || tree.min() != earliest {
				t.Fatalf("%d keys: got %v and %v, want %v and %v", n, got, tree.min(), early, earliest)
			}
		}
	}
}

func TestIDSet(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var set idSet
	want := map[ID]bool{}
	for step := range 500 {
		if id := ID(r.IntN(40)); r.IntN(500) > step {
			set.add(id)
			want[id] = true
		} else {
			set.remove(id)
			delete(want, id)
		}
		for _, id := range []ID{math.MinInt, -1, ID(r.IntN(40)), ID(r.IntN(40)), 40, math.MaxInt} {
			if set.has(id) != want[id] {
				t.Fatalf("%v is wrong about %d; want %v", set, id, slices.Sorted(maps.Keys(want)))
			}
		}
	}
}
