package suite

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// warningsOf returns a result's warnings, with the source in place of each line number.
func warningsOf(t *testing.T, r *sim.Result) string {
	t.Helper()
	if len(r.Warnings) == 0 {
		t.Fatal("there is no warning")
	}
	return quoteSites(t, strings.Join(r.Warnings, "\n"))
}

func TestADeadlockSaysWhoWaitsForWhat(t *testing.T) {
	for f, want := range map[fault][]string{
		locksInOppositeOrders: {
			"culprit#2 waits for crane at <second.Acquire(p)>, holding desk",
			"rival#3 waits for desk at <second.Acquire(p)>, holding crane",
		},
		waitsForEverything: {
			"culprit#2 waits for the end of hibernate#11 or hibernate#12 at <p.JoinAny(p.Go(m.hibernate), p.Go(m.hibernate))>",
			"waiter#3 waits to get from tank at <m.tank.Get(p, 1)>",
			"waiter#4 waits to get from inbox at <m.inbox.Get(p)>",
			"waiter#5 waits to put into belt at <m.belt.Put(p, 2)>",
			"waiter#6 waits for a condition at <p.WaitUntil(m.isOver)>",
			"waiter#7 waits for bell at <m.bell.Wait(p.WithPriority(1))> (and 3 more like it)",
			"hibernate#11 sleeps at <func (m *faulty) hibernate(p process.Proc) { p.Sleep(math.Inf(1)) }> (and 1 more like it)",
		},
	} {
		for _, horizon := range []float64{0, 100} {
			r := simtest.SameInLanes(t, sim.Options{Replications: 3, Horizon: horizon}, sim.Scenario[faulty]{Model: newFaulty(f, 0)})[0]
			if got, want := warningsOf(t, r), "In replication 0, "+strings.Join(want, "; "); !strings.Contains(got, want) {
				t.Errorf("with the horizon %v, got\n%s\nwant\n%s", horizon, got, want)
			}
		}
	}
}

func TestNoDeadlockAfterStopOrBeforeTheLastEvent(t *testing.T) {
	for f, horizon := range map[fault]float64{stopsWhileOthersWait: 0, locksInOppositeOrders: 3} {
		r := simtest.SameInLanes(t, sim.Options{Replications: 3, Horizon: horizon}, sim.Scenario[faulty]{Model: newFaulty(f, 0)})[0]
		if len(r.Warnings) > 0 {
			t.Errorf("with the horizon %v, got the warnings %q", horizon, r.Warnings)
		}
	}
}

// sometimesDeadlocked is a sweep whose scenarios deadlock never, seldom and often.
func sometimesDeadlocked() []sim.Scenario[faulty] {
	return sim.Sweep(newFaulty(locksInOppositeOrders, 0), sim.Vary("spared", func(m *faulty, p float64) { m.spared = p }, 1, 0.8, 0.3))
}

func compare[M any, P sim.Model[M]](t *testing.T, scenarios []sim.Scenario[M], o sim.Options) sim.Results {
	t.Helper()
	results, err := sim.Compare[M, P](t.Context(), scenarios, o)
	testkit.Must(t, err)
	return results
}

func TestEachScenarioCountsItsDeadlocksAndNamesTheFirst(t *testing.T) {
	results := simtest.SameInLanes(t, sim.Options{Replications: 40}, sometimesDeadlocked()...)
	if slices.ContainsFunc(results[0].Warnings, func(w string) bool { return strings.Contains(w, "deadlock") }) {
		t.Errorf("the scenario without a deadlock has the warnings %q", results[0].Warnings)
	}
	for _, r := range results[1:] {
		mistakes := simtest.Metric(t, r, "mistakes")
		for _, want := range []string{
			fmt.Sprintf("in %.0f of the replications", mistakes.Mean*40),
			fmt.Sprintf("In replication %d, culprit#2", slices.Index(mistakes.Values, 1)),
			r.Scenario,
		} {
			if got := warningsOf(t, r); !strings.Contains(got, want) {
				t.Errorf("got %s\nwant %q in it", got, want)
			}
		}
	}
}

func TestTheDeadlockWarningIsTheSameHoweverTheRunIsDivided(t *testing.T) {
	scenarios, dir := sometimesDeadlocked(), t.TempDir()
	want := compare(t, scenarios, sim.Options{Replications: 40, Workers: 1, Path: sim.Scalar})
	check := func(name string, got sim.Results) {
		t.Helper()
		if len(want.Warnings()) < 2 || !slices.Equal(got.Warnings(), want.Warnings()) {
			t.Errorf("%s: got %q\nwant %q", name, got.Warnings(), want.Warnings())
		}
		simtest.Same(t, got, want)
	}
	check("three workers", compare(t, scenarios, sim.Options{Replications: 40, Workers: 3, Width: 5, Path: sim.Lanes}))

	out := filepath.Join(dir, "whole.lsr")
	compare(t, scenarios, sim.Options{Replications: 20, Out: out})
	check("resumed", compare(t, scenarios, sim.Options{Replications: 40, Out: out}))
	check("resumed with nothing left", compare(t, scenarios, sim.Options{Replications: 40, Out: out}))

	var files []string
	for i := range 3 {
		files = append(files, filepath.Join(dir, fmt.Sprint(i, ".lsr")))
		compare(t, scenarios, sim.Options{Replications: 40, Out: files[i], Shard: sim.Shard{Index: i, Count: 3}})
	}
	slices.Reverse(files)
	mergedFile := filepath.Join(dir, "merged.lsr")
	merged, err := sim.Merge(t.Context(), files, mergedFile)
	testkit.Must(t, err)
	check("merged", merged)
	merged, err = sim.Merge(t.Context(), []string{mergedFile}, "")
	testkit.Must(t, err)
	check("read from the merged file", merged)
}
