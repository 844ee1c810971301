package suite

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// quickScenarios are scenarios that run quickly, and that differ in their metrics and histograms.
var quickScenarios = []sim.Scenario[randomActions]{{Name: "one", Model: newRandomActions(3, 1)}, {Name: "two", Model: newRandomActions(5, 2)}}

// newPath returns the path of a result file that does not exist yet.
func newPath(t *testing.T) string { return filepath.Join(t.TempDir(), "results") }

func contents(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.Must(t, err)
	return data
}

// fileOf writes data to a new file, and returns its path.
func fileOf(t *testing.T, data []byte) string {
	t.Helper()
	path := newPath(t)
	testkit.Must(t, os.WriteFile(path, data, 0o600))
	return path
}

// runQuick runs quickScenarios with the result file at path, or without one if path is empty.
// It returns the results and the last report of progress.
func runQuick(t *testing.T, o sim.Options, path string) (results sim.Results, last sim.Progress) {
	t.Helper()
	o.Out, o.Progress = path, func(p sim.Progress) { last = p }
	results, err := sim.Compare(t.Context(), quickScenarios, o)
	testkit.Must(t, err)
	return results, last
}

// mustMerge merges the files, and also writes the result to out unless that is empty.
func mustMerge(t *testing.T, out string, files ...string) sim.Results {
	t.Helper()
	results, err := sim.Merge(t.Context(), files, out)
	testkit.Must(t, err)
	return results
}

// wantFileRejected fails unless a run rejects the file o.Out as bad input, with an error
// that contains all the parts, and leaves the file unchanged.
func wantFileRejected[M any, P sim.Model[M]](t *testing.T, scenarios []sim.Scenario[M], o sim.Options, parts ...string) {
	t.Helper()
	before := contents(t, o.Out)
	results, err := sim.Compare[M, P](t.Context(), scenarios, o)
	wantError(t, err, append(parts, o.Out)...)
	if results != nil || errors.Is(err, sim.ErrStorage) || !bytes.Equal(contents(t, o.Out), before) {
		t.Errorf("%v: there are results, or the file has changed", err)
	}
}

func TestARunResumesFromATruncatedFile(t *testing.T) {
	for name, o := range map[string]sim.Options{
		"plain":      {Replications: 6, Warmup: 1},
		"pairs":      {Replications: 6, Antithetic: true, Independent: true},
		"precision":  {Antithetic: true, Precision: sim.Precision{Relative: 0.9, Metrics: []string{"shops[0].visits"}, AtLeast: 4}},
		"percentile": {Precision: sim.Precision{Relative: 0.9, Metrics: []string{"shops[0].sales.p10"}, AtLeast: 4}, Replications: 8},
		"imprecise":  {Replications: 6, Precision: sim.Precision{Relative: 1e-9}},
	} {
		t.Run(name, func(t *testing.T) {
			o.Horizon, o.Width = 3, 3
			want, _ := runQuick(t, o, "")
			path := newPath(t)
			runQuick(t, sim.Options{Replications: 2, Horizon: 3, Warmup: o.Warmup, Antithetic: o.Antithetic, Independent: o.Independent}, path)
			runQuick(t, o, path)
			whole := contents(t, path)
			cuts := []int{len(whole) / 2}
			if !testing.Short() {
				cuts = append(cuts, 0, 1, 20, 200, len(whole)/4, len(whole)-40, len(whole)-1, len(whole))
			}
			for _, size := range cuts {
				path := fileOf(t, whole[:size])
				got, last := runQuick(t, o, path)
				simtest.Same(t, got, want)
				simtest.Same(t, mustMerge(t, "", path), want)
				if size >= len(whole)-1 && (last.Resumed != last.Total || got[0].Path != "" || !bytes.Equal(contents(t, path), whole)) {
					t.Errorf("a file with every replication gave %+v on the path %q, or has changed", last, got[0].Path)
				}
			}
		})
	}
}

func TestAFileIsReusedWithOtherReplicationsAndOptions(t *testing.T) {
	path := newPath(t)
	precision := sim.Precision{Absolute: 1e99, Metrics: []string{"sum"}, AtLeast: 5}
	for _, c := range []struct {
		sim.Options
		resumed, kept int
	}{
		{sim.Options{Replications: 4}, 0, 4},
		{sim.Options{Replications: 9, Path: sim.Scalar, Limit: 4096}, 4, 9},
		{sim.Options{Replications: 2}, 2, 9},
		{sim.Options{Precision: precision}, 5, 9},
		{sim.Options{Replications: 9, Confidence: 0.8}, 9, 9},
	} {
		c.Horizon = 3
		want, _ := runQuick(t, c.Options, "")
		got, last := runQuick(t, c.Options, path)
		simtest.Same(t, got, want)
		if kept := mustMerge(t, "", path)[0]; last.Resumed != 2*c.resumed || kept.Replications != c.kept || kept.Confidence != got[0].Confidence {
			t.Errorf("%+v: the progress is %+v, and the file has\n%v", c, last, kept)
		}
	}
}

func TestAFileOfAnotherRunIsRejectedUnchanged(t *testing.T) {
	base := sim.Options{Replications: 2, Horizon: 3, Out: newPath(t)}
	runQuick(t, base, base.Out)
	for want, change := range map[string]func(*sim.Options){
		"its seed is 0, not 5; its horizon is 3, not 4": func(o *sim.Options) { o.Seed, o.Horizon = 5, 4 },
		"its warm-up is 0, not 1":                       func(o *sim.Options) { o.Warmup = 1 },
		"its antithetic option is off, not on":          func(o *sim.Options) { o.Antithetic = true },
		"its independent option is off, not on":         func(o *sim.Options) { o.Independent = true },
		"it has the whole run, not shard 1/2":           func(o *sim.Options) { o.Shard = sim.Shard{Index: 1, Count: 2} },
		"is no result file":                             func(o *sim.Options) { o.Out = fileOf(t, []byte("x")) },
		"has format 7, and":                             func(o *sim.Options) { o.Out = fileOf(t, []byte("\x89lockstep\r\n\x1a\x07\x00\x00\x00")) },
		"is cut off before the end of its header":       func(o *sim.Options) { o.Seed, o.Out = 5, fileOf(t, contents(t, o.Out)[:100]) },
		"is damaged in the block at byte":               func(o *sim.Options) { o.Out = damaged(t, o.Out) },
	} {
		o := base
		change(&o)
		wantFileRejected(t, quickScenarios, o, want)
	}
	wantFileRejected(t, quickScenarios[:1], base, "its number of scenarios is 2, not 1")
	wantFileRejected(t, []sim.Scenario[randomActions]{quickScenarios[1], quickScenarios[0]}, base, `its scenario 0 is named "one", not "two"`)
	wantFileRejected(t, []sim.Scenario[randomActions]{quickScenarios[0], {Name: "two", Model: newRandomActions(6, 2)}}, base, `its model in scenario "two" has the digest`)
	wantFileRejected(t, []sim.Scenario[steps]{{Name: "one"}, {Name: "two"}}, base, `its model is a "suite.randomActions", not a "suite.steps"`)

	for path, want := range map[string]string{t.TempDir(): "is a folder", filepath.Join(newPath(t), "below"): "its folder does not exist"} {
		r, err := sim.Run(t.Context(), steps{}, sim.Options{Out: path})
		wantError(t, err, path, want)
		if r != nil || errors.Is(err, sim.ErrStorage) {
			t.Errorf("%v is not a rejection of bad input", err)
		}
	}
}

// damaged returns a copy of a small file, with a wrong bit in its last record.
func damaged(t *testing.T, path string) string {
	data := contents(t, path)
	data[len(data)-40] ^= 1
	return fileOf(t, data)
}

func TestChangedCodeIsNoticed(t *testing.T) {
	scenarios := func(second script) []sim.Scenario[script] {
		return []sim.Scenario[script]{{Name: "a", Model: noisyMean(0, 1)}, {Name: "b", Model: second}}
	}
	o := sim.Options{Replications: 3, Workers: 1, Out: newPath(t)}
	_, err := sim.Compare(t.Context(), scenarios(noisyMean(1, 1)), o)
	testkit.Must(t, err)
	o.Replications = 5
	wantFileRejected(t, scenarios(noisyMean(1.0001, 1)), o, `replication 0 of scenario "b", which now gives other results`)
	wantFileRejected(t, scenarios(script{start: func(*script, *sim.Sim) { panic("oops") }}), o, "which now fails: oops")
}

// wideHistogram returns a model whose replications each call the function before, and then fill about 16 KB of bins.
func wideHistogram(before func(replication int)) script {
	return script{start: func(m *script, s *sim.Sim) {
		before(s.Replication())
		for x := m.dice.Uniform(1, 2); x < 30_000; x *= 1.01 {
			m.histogram.Add(x)
		}
	}}
}

func TestACancelledRunKeepsReplicationsThatFinishedOutOfOrder(t *testing.T) {
	skipIfShort(t)
	o := sim.Options{Workers: 2, Replications: 2500}
	want := simtest.Run(t, wideHistogram(func(int) {}), o)

	// Replication 1 hangs, until the others have filled all the room for waiting histograms.
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last sim.Progress
	o.Out, o.Progress = newPath(t), func(p sim.Progress) {
		if p == last && p.Finished > 100 {
			cancel()
		}
		last = p
	}
	first, err := sim.Run(ctx, wideHistogram(func(replication int) {
		if replication == 1 {
			<-t.Context().Done()
		}
	}), o)
	if !errors.Is(err, context.Canceled) || first.Finished[1] {
		t.Fatalf("got %v after\n%v", err, first)
	}

	var ran atomic.Int64
	o.Progress = func(p sim.Progress) { last = p }
	got := simtest.Run(t, wideHistogram(func(int) { ran.Add(1) }), o)
	simtest.Same(t, sim.Results{got}, sim.Results{want})
	if last.Resumed != first.Replications || int(ran.Load()) != o.Replications-first.Replications+1 {
		t.Errorf("%d were saved, %d resumed, and %d ran", first.Replications, last.Resumed, ran.Load())
	}
}

func TestAFailedRunResumesWithAHigherLimit(t *testing.T) {
	model := script{start: func(m *script, s *sim.Sim) {
		m.histogram.Add(m.dice.Uniform(0, 1))
		for i := 0; i < 1000 && s.Replication() == 3; i++ {
			s.Schedule(1, 0, i)
		}
	}, handle: func(*script, *sim.Sim, sim.Event) {}}
	o := sim.Options{Replications: 6, Limit: 256, Out: newPath(t)}
	for range 2 {
		r, err := sim.Run(t.Context(), model, o)
		wantError(t, err, "replication 3 failed")
		if r.Replications != 3 {
			t.Errorf("%d replications came before it", r.Replications)
		}
	}
	o.Limit = 0
	simtest.Same(t, sim.Results{simtest.Run(t, model, o)}, sim.Results{simtest.Run(t, model, sim.Options{Replications: 6})})
}

func TestFinishedReplicationsAreSavedWhileAnotherRuns(t *testing.T) {
	skipIfShort(t)
	path, found := newPath(t), make(chan error, 1)
	simtest.Run(t, script{start: func(_ *script, s *sim.Sim) {
		if s.Replication() == 2 {
			time.Sleep(time.Second)
			_, err := sim.Merge(t.Context(), []string{path}, "")
			found <- err
		}
	}}, sim.Options{Replications: 3, Workers: 1, Out: path})
	wantError(t, <-found, "cut off after 2 of its 3 replications")
}
