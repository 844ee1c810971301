package suite

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

func TestPoolAgainstAMap(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		var (
			pool        sim.Pool[string]
			live, freed []int
		)
		pointers := map[int]*string{}
		for _, op := range rapid.SliceOfN(rapid.IntRange(-200, 400), 1, 12).Draw(t, "ops") {
			pool.Reserve(rapid.IntRange(-1, 1500).Draw(t, "reserved")) // it must do nothing once the pool has been used
			for range op {
				id := pool.Add("")
				if pointers[id] != nil || id <= 0 || int64(id) >= 1<<40 {
					t.Fatalf("the id %d is out of range, or has been handed out before", id)
				}
				pointers[id], live = pool.At(id), append(live, id)
			}
			for n := range min(-op, len(live)) {
				i := n * 7 % len(live)
				pool.Free(live[i])
				freed = append(freed, live[i])
				live = slices.Delete(live, i, i+1)
			}
		}
		for _, id := range live {
			*pointers[id] = fmt.Sprint(id)
		}
		for _, id := range live {
			if !pool.Has(id) || *pool.At(id) != fmt.Sprint(id) {
				t.Fatalf("the id %d has lost its value", id)
			}
		}
		if pool.Len() != len(live) || slices.ContainsFunc(freed, pool.Has) {
			t.Fatalf("the pool has %d values, want %d and no freed one", pool.Len(), len(live))
		}
	})
}

func TestAPoolOutlastsTheGenerationsOfASlot(t *testing.T) {
	t.Parallel()
	simtest.Run(t, holder[sim.Pool[int]]{start: func(pool *sim.Pool[int]) {
		seen := map[int]bool{}
		for i := range 1<<17 + 5 {
			id := pool.Add(i)
			if seen[id] || *pool.At(id) != i {
				t.Errorf("Add number %d gives the id %d again, or loses its value", i, id)
				return
			}
			seen[id] = true
			pool.Free(id)
		}
	}}, sim.Options{Replications: 1})
}

func TestAPoolRejectsInventedIDs(t *testing.T) {
	t.Parallel()
	var pool sim.Pool[int]
	testkit.Panics(t, "never handed out the id 0", func() { pool.At(0) })
	first, second := pool.Add(1), pool.Add(2)
	pool.Free(first)
	for _, id := range []int{0, 1, -1, ^first, -second, second + 1, math.MinInt, math.MaxInt} {
		if pool.Has(id) {
			t.Errorf("the pool has the id %d", id)
		}
		testkit.Panics(t, fmt.Sprint("never handed out the id ", id), func() { pool.Free(id) })
	}
}

func TestThePoolsOfAModelShareNoEarlyID(t *testing.T) {
	t.Parallel()
	generations := 20
	if math.MaxInt == math.MaxInt32 {
		generations = 2
	}
	simtest.Run(t, holder[[8]sim.Pool[int]]{start: func(pools *[8]sim.Pool[int]) {
		owner := map[int]int{}
		for i := range pools {
			for range generations {
				id := pools[i].Add(0)
				if other, taken := owner[id]; taken {
					t.Errorf("pools %d and %d both have the id %d", other, i, id)
				}
				owner[id] = i
				pools[i].Free(id)
			}
		}
	}}, sim.Options{Replications: 1})
}

func TestAPoolMayHoldStreams(t *testing.T) {
	t.Parallel()
	simtest.Run(t, holder[sim.Pool[random.Stream]]{start: func(pool *sim.Pool[random.Stream]) {
		pool.Add(random.NewStream(1, 2, 3))
	}}, sim.Options{Replications: 1})
	wantModelRejected(t, sim.Pool[random.Stream]{}, func(pool *sim.Pool[random.Stream]) { pool.Add(random.Stream{}) }, "at zero")
}

func newColony(size, dishes int) colony {
	return colony{size: size, dishes: make([]sim.Pool[cell], dishes), divisions: make([]int, dishes)}
}

func TestPoolsInLanes(t *testing.T) {
	churned, filled := newColony(20, 2), newColony(300, 1)
	churned.freedAtStart = 70_000
	for range 280 {
		filled.dishes[0].Add(cell{marked: true})
	}
	scenarios := []sim.Scenario[colony]{
		{Name: "small", Model: newColony(10, 3)}, {Name: "large", Model: newColony(1100, 2)},
		{Name: "churned", Model: churned}, {Name: "filled", Model: filled},
	}
	// Each lane runs several scenarios in turn, each in the memory that the previous one used.
	o := sim.Options{Replications: 5, Workers: 1, Width: 7, Warmup: 1, Horizon: 5}
	want := simtest.SameInLanes(t, o, scenarios...)
	for _, r := range want {
		if lost, stale := simtest.Metric(t, r, "lost").Mean, simtest.Metric(t, r, "stale").Mean; lost != 0 || stale == 0 {
			t.Errorf("%s: %v writes are lost and %v ids are stale, want none and some", r.Scenario, lost, stale)
		}
	}
	switchAtRandom(t)
	got, err := sim.Compare(t.Context(), scenarios, o)
	testkit.Must(t, err)
	simtest.Same(t, got, want)
}

func TestAMisusedPoolEndsTheRun(t *testing.T) {
	const freed = "has been freed, or is another pool's; test it with Has first"
	for misuse, cause := range map[misuse]string{
		atFreedID:      freed,
		atReusedID:     freed,
		freeTwice:      freed,
		atOtherPoolsID: freed,
		atInventedID:   "the pool has never handed out the id 1; use one that its Add has returned",
		neverFree:      "a pool is past its limit of 512; see whether the model frees its ids",
	} {
		model, o := newColony(10, 1), sim.Options{Replications: 5, Horizon: 1, Limit: 512}
		model.misuse = misuse
		check := func(t *testing.T, path sim.Path) {
			_, err := sim.Run(t.Context(), model, withPath(path, o))
			wantError(t, err, "replication 0 failed at time 0, in model_pools.go:", cause)
		}
		check(t, sim.Scalar)
		testkit.EachISA(t, func(t *testing.T) { check(t, sim.Lanes) })
	}
}

func TestAPoolHoldsExactlyItsLimit(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ limit, reserved int }{{256, 0}, {1024, 0}, {1024, 300}, {1024, math.MaxInt}} {
		limit := c.limit
		simtest.Run(t, holder[sim.Pool[int]]{start: func(pool *sim.Pool[int]) {
			pool.Reserve(c.reserved)
			var last int
			for range limit {
				last = pool.Add(0)
			}
			for range 1 << 16 { // enough to use up the generations of a slot, which retires it
				pool.Free(last)
				last = pool.Add(0)
			}
			testkit.Panics(t, fmt.Sprint("past its limit of ", limit), func() { pool.Add(0) })
		}}, sim.Options{Replications: 1, Limit: limit})
	}
}

func TestTheDigestCoversOnlyTheLiveValuesOfAPool(t *testing.T) {
	with := func(kept, freed int) []sim.Scenario[holder[sim.Pool[int]]] {
		var model holder[sim.Pool[int]]
		model.f.Add(kept)
		model.f.Free(model.f.Add(freed))
		return []sim.Scenario[holder[sim.Pool[int]]]{{Model: model}}
	}
	o := sim.Options{Replications: 1, Out: newPath(t)}
	simtest.Run(t, with(1, 2)[0].Model, o)
	simtest.Run(t, with(1, 3)[0].Model, o)
	wantFileRejected(t, with(2, 2), o, "its model has the digest")
}

func TestAReplicationAllocatesOnlyItsHistograms(t *testing.T) {
	testkit.NeedUnified(t)
	allocations := func(replications int) float64 {
		return testing.AllocsPerRun(1, func() {
			simtest.Run(t, newColony(10, 2), sim.Options{Replications: replications, Workers: 1, Width: 4, Horizon: 0.5, Path: sim.Lanes})
		})
	}
	// No cell expires before this horizon, so a replication allocates its list of histograms, but no bins.
	if few, many := allocations(100), allocations(1100); many > few+1000+100 {
		t.Errorf("%v allocations, and %v with a thousand replications more", few, many)
	}
}
