package suite

import (
	"math/rand/v2"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
	"github.com/lockstep/lockstep/sim/internal/runner/chooser"
)

// switchAtRandom makes the default path choose at random between the vector kernels and their pure-Go
// form, after each round, which is one call of a kernel. That lasts until the test ends.
func switchAtRandom(t *testing.T) {
	t.Helper()
	testkit.Replace(t, &chooser.New, func(time.Duration) chooser.Chooser {
		coin := rand.New(rand.NewPCG(1, 2))
		return func(time.Duration, int64) bool { return coin.IntN(2) == 0 }
	})
}

// preferPureGo makes the default path switch from vectors to the pure-Go form after the first round.
func preferPureGo(t *testing.T) {
	t.Helper()
	testkit.Replace(t, &chooser.New, func(time.Duration) chooser.Chooser {
		return func(time.Duration, int64) bool { return true }
	})
}

func TestSwitchingPathsChangesNoBit(t *testing.T) {
	switchAtRandom(t)
	for _, o := range []sim.Options{{Workers: 1}, {Workers: 2, Width: 3, Antithetic: true}, {Workers: 1, Queue: "heap"}} {
		o.Replications, o.Warmup, o.Horizon = 10, 2, 25
		want, err := sim.Compare(t.Context(), listSizeScenarios, withPath(sim.Scalar, o))
		testkit.Must(t, err)
		got, err := sim.Compare(t.Context(), listSizeScenarios, o)
		testkit.Must(t, err)
		simtest.Same(t, got, want)
	}
	o := sim.Options{Replications: 20, Workers: 1, Horizon: 1500}
	simtest.Same(t, sim.Results{simtest.Run(t, streamUses{}, o)}, sim.Results{simtest.Run(t, streamUses{}, withPath(sim.Scalar, o))})
}

func activeISA(t *testing.T) cpufeat.ISA {
	t.Helper()
	isa, err := cpufeat.Active()
	testkit.Must(t, err)
	return isa
}

// needVectors skips the test unless kernels run with a vector ISA here.
func needVectors(t *testing.T) {
	t.Helper()
	testkit.NeedUnified(t)
	if activeISA(t) == cpufeat.Go {
		t.Skip("without vectors there is nothing to choose")
	}
}

func TestSwitchingPathsRunsNoEventTwice(t *testing.T) {
	needVectors(t)
	var timed atomic.Int64
	testkit.Replace(t, &chooser.New, func(time.Duration) chooser.Chooser {
		timed.Add(256) // the events of the round in the pure-Go form that comes before the first in vectors
		rounds := 0
		return func(_ time.Duration, events int64) bool {
			timed.Add(events)
			rounds++
			return rounds%3 == 0
		}
	})
	if r := simtest.Run(t, newQueue(10, 0.9), sim.Options{Replications: 40, Workers: 2, Horizon: 100}); timed.Load() != r.Events {
		t.Errorf("the rounds ran %d events, and the result has %d", timed.Load(), r.Events)
	}
}

func TestTheChooserDoesNotSeeTheRoundsInWhichListsGrow(t *testing.T) {
	needVectors(t)
	var seen []int64
	testkit.Replace(t, &chooser.New, func(began time.Duration) chooser.Chooser {
		return func(now time.Duration, events int64) bool {
			seen = append(seen, events)
			if len(seen) == 1 && now != began {
				t.Errorf("the round that built the lists took %v", now-began)
			}
			return false
		}
	})
	simtest.Run(t, rescheduler{pending: 1000}, sim.Options{Replications: 4, Workers: 1})
	if seen[0] != 0 || seen[1] == 0 {
		t.Errorf("the rounds had %v events, want none in the first", seen)
	}
}

func TestWhichPathRuns(t *testing.T) {
	testkit.NeedUnified(t)
	preferPureGo(t)
	active := activeISA(t).String()
	for _, c := range []struct {
		sim.Options
		path sim.Path
		isa  string
	}{
		{sim.Options{Replications: 1}, sim.Lanes, "go"},
		{sim.Options{Replications: 1, Path: sim.Lanes}, sim.Lanes, active},
		{sim.Options{Replications: 16}, sim.Lanes, "go"},
		{sim.Options{Replications: 16, Path: sim.Faster}, sim.Lanes, "go"},
		{sim.Options{Replications: 16, Path: sim.Lanes}, sim.Lanes, active},
		{sim.Options{Replications: 16, Path: sim.Scalar}, sim.Scalar, ""},
	} {
		c.Workers, c.Horizon = 1, 1000
		if r := simtest.Run(t, newQueue(1, 0.9), c.Options); r.Path != c.path || r.ISA != c.isa {
			t.Errorf("%d replications with the path %q ran on %q with the ISA %q, want %q and %q", c.Replications, c.Path, r.Path, r.ISA, c.path, c.isa)
		}
	}
}

func TestTheDefaultStartsNoLanesWithVeryLongLists(t *testing.T) {
	testkit.NeedUnified(t)
	testkit.Replace(t, &chooser.New, func(time.Duration) chooser.Chooser {
		return func(time.Duration, int64) bool { return false }
	})
	for pending, want := range map[int]cpufeat.ISA{1000: activeISA(t), 70_000: cpufeat.Go} {
		o := sim.Options{Replications: 3, Workers: 1, Horizon: 50_000}
		if r := simtest.Run(t, rescheduler{pending: pending, reschedules: 1}, o); r.ISA != want.String() {
			t.Errorf("with %d events pending, it ran on the ISA %q", pending, r.ISA)
		}
	}
}

func TestTheDefaultPathMatchesTheKernelsWhereGoIsUnspecified(t *testing.T) {
	testkit.NeedUnified(t)
	preferPureGo(t)
	const horizon = 1001
	for _, replications := range []int{1, 5} {
		o := sim.Options{Replications: replications, Workers: 1, Horizon: horizon}
		// Rounding the square drops its last term, 2⁻⁶⁰.
		if got := simtest.Metric(t, simtest.Run(t, fuser{x: 1 + 0x1p-30}, o), "error").Mean; got != (horizon-1)*0x1p-29 {
			t.Errorf("%d replications: the sum is %x, which has been fused", replications, got)
		}
		for _, from := range []float64{0, 600} {
			if got := simtest.Metric(t, simtest.Run(t, converter{from: from, weights: [2]float64{0, 1}}, o), "total").Mean; got != horizon-1 {
				t.Errorf("%d replications, out of range from %v: the total is %v", replications, from, got)
			}
		}
	}
}

func TestManyChangesInOneEventPassOnEveryPath(t *testing.T) {
	// Which of the changes reach the event list's tree depends on the path, and on the length of the list.
	for _, pending := range []int{12, 30, 40} {
		model := rescheduler{pending: pending, reschedules: 2000}
		o := sim.Options{Replications: 5, Workers: 1, Horizon: 1000, Limit: 256}
		want := sim.Results{simtest.Run(t, model, withPath(sim.Scalar, o))}
		simtest.Same(t, sim.Results{simtest.Run(t, model, withPath(sim.Lanes, o))}, want)
		switchAtRandom(t)
		simtest.Same(t, sim.Results{simtest.Run(t, model, o)}, want)
	}
}

func TestTheDefaultHasTheKernelsLimitOnOneEvent(t *testing.T) {
	testkit.NeedUnified(t)
	// A kernel learns the length of its list only when the event has ended.
	model := rescheduler{pending: 40, shortLived: 2000}
	o := sim.Options{Replications: 1, Horizon: 10, Limit: 256}
	_, err := sim.Run(t.Context(), model, withPath(sim.Scalar, o))
	wantError(t, err, "one event schedules or cancels over 1024 others")
	simtest.Same(t, sim.Results{simtest.Run(t, model, o)}, sim.Results{simtest.Run(t, model, withPath(sim.Lanes, o))})
}

func TestCancelsInFinishDoNotCountTowardsTheLimit(t *testing.T) {
	for _, path := range []sim.Path{sim.Lanes, sim.Scalar} {
		if r := simtest.Run(t, rescheduler{pending: 40, finalCancels: 3000}, sim.Options{Replications: 2, Horizon: 10, Limit: 256, Path: path}); r.Events != 2 {
			t.Errorf("%s: %d events have run", path, r.Events)
		}
	}
}
