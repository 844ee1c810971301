package suite

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// onSortedSlice runs a replication with a sorted slice as its event list, and returns its summary.
func (c eventChurn) onSortedSlice(replication int) (summary float64) {
	type pending struct {
		time float64
		rank int
		sim.Event
	}
	var list []pending
	now := 0.0
	for changes := c.begin(replication); ; {
		for range changes {
			next := c.next()
			e := pending{now + next.delay, next.rank, sim.Event{Kind: next.kind, ID: next.id}}
			if next.cancels {
				if i := slices.IndexFunc(list, func(p pending) bool { return p.Event == e.Event }); i >= 0 {
					list = slices.Delete(list, i, i+1)
				}
			}
			if next.schedules && !math.IsInf(e.time, 1) {
				i := sort.Search(len(list), func(i int) bool { return list[i].time > e.time || list[i].time == e.time && list[i].rank > e.rank })
				list = slices.Insert(list, i, e)
			}
		}
		if len(list) == 0 {
			return c.summary()
		}
		now = list[0].time
		changes, list = c.record(now, list[0].Event), list[1:]
	}
}

func TestTheEventListAgainstASortedSlice(t *testing.T) {
	o := sim.Options{Replications: 21, Workers: 1, Width: 19}
	for name, model := range map[string]eventChurn{
		"short":          {events: 20, ids: 30, stride: 1, tick: 0.1},
		"long":           {events: 600, ids: 500, stride: 1, tick: 0.1},
		"one id":         {events: 200, ids: 1, stride: 1, tick: 1},
		"wide ids":       {events: 200, ids: 120, stride: 1<<24 - 1, tick: 5e-324},
		"all times tie":  {events: 200, ids: 40, stride: 4096, tick: 0},
		"enormous times": {events: 100, ids: 70, stride: 1, tick: 1e302},
	} {
		var want []float64
		for replication := range o.Replications {
			want = append(want, model.onSortedSlice(replication))
		}
		check := func(t *testing.T, o sim.Options) {
			t.Helper()
			if got := simtest.Metric(t, simtest.Run(t, model, o), "result").Values; !slices.Equal(got, want) {
				t.Errorf("the digests are %v, want %v", got, want)
			}
		}
		t.Run(name, func(t *testing.T) {
			check(t, withPath(sim.Scalar, o))
			for _, atStart := range []bool{false, true} {
				testkit.EachISA(t, func(t *testing.T) {
					testkit.NewGuard(t, atStart)
					check(t, withPath(sim.Lanes, o))
				})
			}
			switchAtRandom(t)
			check(t, o)
			named := o
			named.Queue = "heap"
			check(t, named)
		})
	}
}

func TestTheLimitIsTheSameOnEveryPath(t *testing.T) {
	// A full station has an event for each server, and one for the next arrival. The 32 events of the
	// sorted array do not count towards Options.Limit.
	const limit, maxServers = 256, 256 + 32 - 1
	for _, path := range []sim.Path{sim.Lanes, sim.Scalar} {
		for _, queue := range []string{"auto", "heap"} {
			t.Run(fmt.Sprint(path, " ", queue), func(t *testing.T) {
				o := sim.Options{Replications: 3, Workers: 1, Horizon: 1, Limit: limit, Path: path, Queue: queue}
				simtest.Run(t, newQueue(maxServers, 2), o)
				_, err := sim.Run(t.Context(), newQueue(maxServers+1, 2), o)
				wantError(t, err, "replication 0 failed", "the event list is past its limit of 256")
			})
		}
	}
}
