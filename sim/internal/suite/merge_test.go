package suite

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// shardFile runs one shard of quickScenarios, and returns the path of its result file.
func shardFile(t *testing.T, o sim.Options, index, count int) string {
	t.Helper()
	o.Shard, o.Out = sim.Shard{Index: index, Count: count}, newPath(t)
	runQuick(t, o, o.Out)
	return o.Out
}

// scenariosJSON returns the values of the keys "scenarios" and "path" in the JSON of the results.
func scenariosJSON(t *testing.T, results sim.Results) (scenarios, path string) {
	var text bytes.Buffer
	var top struct{ Scenarios, Path json.RawMessage }
	testkit.Must(t, errors.Join(results.WriteJSON(&text, sim.EachReplication), json.Unmarshal(text.Bytes(), &top)))
	return string(top.Scenarios), string(top.Path)
}

func TestMergedShardsAreTheSingleRun(t *testing.T) {
	t.Parallel()
	for _, o := range []sim.Options{{Replications: 7, Warmup: 1, Confidence: 0.9}, {Replications: 10, Antithetic: true, Independent: true, Seed: 3}} {
		o.Horizon = 3
		want, _ := runQuick(t, o, "")
		for _, count := range []int{1, 3, 8} {
			if testing.Short() && count != 3 {
				continue
			}
			var files []string
			for i := range count {
				o.Path = []sim.Path{sim.Lanes, sim.Scalar}[i%2]
				files = slices.Insert(files, i/2, shardFile(t, o, i, count))
			}
			out := newPath(t)
			got := mustMerge(t, out, files...)
			simtest.Same(t, got, want)
			gotJSON, gotPath := scenariosJSON(t, got)
			if wantJSON, wantPath := scenariosJSON(t, want); gotJSON != wantJSON || gotPath != "" || wantPath == "" || !strings.Contains(got.String(), " events\n") {
				t.Errorf("the scenarios differ, or the paths %s and %s, or the footer of\n%v", gotPath, wantPath, got)
			}

			// Neither a run nor a second merge changes the merged file.
			before := contents(t, out)
			again, last := runQuick(t, o, out)
			simtest.Same(t, again, want)
			mustMerge(t, out, files...)
			if last.Resumed != last.Total || !bytes.Equal(contents(t, out), before) {
				t.Errorf("the merged file has changed, or gave the progress %+v", last)
			}
			cut := fileOf(t, before[:len(before)-40])
			mustMerge(t, cut, files...)
			simtest.Same(t, mustMerge(t, "", cut), want)
		}
	}
}

func TestAShardHasItsOwnReplications(t *testing.T) {
	t.Parallel()
	o := sim.Options{Replications: 10, Antithetic: true, Shard: sim.Shard{Index: 1, Count: 3}}
	r := simtest.Run(t, steps{size: 1}, o)
	var text strings.Builder
	testkit.Must(t, r.WriteCSV(&text, sim.EachReplication))
	if m := simtest.Metric(t, r, "height"); text.String() != "scenario,replication,height,none\n,2,3,\n,3,4,\n,8,9,\n,9,10,\n" ||
		m.Mean != 6.5 || m.N != 2 || !strings.Contains(r.String(), "4 replications and 0 events of shard 1/3") {
		t.Errorf("got\n%v%v", r, &text)
	}
	if metrics, err := sim.Replay(t.Context(), steps{size: 1}, o, 8, nil); err != nil || metrics["height"] != 9 {
		t.Errorf("the replay of replication 8 gives %v, %v", metrics, err)
	}
	_, err := r.Minus(simtest.Run(t, steps{}, sim.Options{Antithetic: true}), "height")
	wantError(t, err, "different shards")

	o.Precision.Relative = 0.1
	_, err = sim.Run(t.Context(), steps{}, o)
	wantError(t, err, "a precision target cannot be sharded")
	_, err = sim.Run(t.Context(), steps{}, sim.Options{Shard: sim.Shard{Index: 3, Count: 3}})
	wantError(t, err, "Options.Shard is 3/3")
}

func TestMergeNamesAllThatIsWrong(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	o := sim.Options{Replications: 24, Horizon: 2}
	shard := func(i int) string { return shardFile(t, o, i, 12) }
	cut := func(path string, lost int) string { data := contents(t, path); return fileOf(t, data[:len(data)-lost]) }
	f := []string{
		shard(0), shard(2), shard(2), cut(shard(3), 40), cut(shard(4), 1), damaged(t, shard(5)),
		shardFile(t, sim.Options{Replications: 12, Horizon: 2}, 6, 12), shardFile(t, sim.Options{Replications: 24, Horizon: 2, Confidence: 0.5}, 7, 12),
		shardFile(t, sim.Options{Replications: 24, Horizon: 2, Seed: 9}, 8, 12), shardFile(t, o, 1, 13),
		fileOf(t, []byte("a,b\n")), fileOf(t, nil), newPath(t),
	}
	out := newPath(t)
	results, err := sim.Merge(t.Context(), f, out)
	wantError(t, err,
		"shard 1/12 is missing", "shards 8/12 to 11/12 are missing", "shard 2/12 is repeated, in "+f[1]+" and "+f[2],
		"shard 3/12 in "+f[3]+" is cut off after 0 of its 2 replications", "shard 4/12 in "+f[4]+" is cut off in its last block",
		"shard 5/12 in "+f[5]+" is damaged", "shard 6/12 in "+f[6]+" is of a run of 12 replications", "shard 7/12 in "+f[7]+" has the confidence 0.5",
		"shard 8/12 in "+f[8]+" is foreign", "its seed is 9, not 0", "shard 1/13 in "+f[9]+" is foreign", "its number of shards is 13, not 12",
		f[10]+" is no result file", f[11]+" is cut off before", f[12]+" cannot be opened")
	if _, made := os.Stat(out); results != nil || errors.Is(err, sim.ErrStorage) || made == nil {
		t.Errorf("%v is not a rejection of bad input, or a file was written", err)
	}
	slices.Reverse(f)
	if _, again := sim.Merge(t.Context(), f, ""); fmt.Sprint(again) != fmt.Sprint(err) {
		t.Errorf("in another order, got %v", again)
	}
	_, err = sim.Merge(t.Context(), nil, "")
	wantError(t, err, "no file")
}

func TestMergeDoesNotOverwriteAnUnrelatedFile(t *testing.T) {
	t.Parallel()
	run := func(mean float64, o sim.Options) string {
		o.Replications, o.Out = 2, newPath(t)
		simtest.Run(t, noisyMean(mean, 1), o)
		return o.Out
	}
	files := []string{run(0, sim.Options{Shard: sim.Shard{Index: 0, Count: 2}}), run(0, sim.Options{Shard: sim.Shard{Index: 1, Count: 2}})}
	for out, want := range map[string]string{
		files[0]: "it has shard 0/2, not the whole run", run(0, sim.Options{Seed: 1}): "its seed is 1",
		run(1, sim.Options{}): "has other results for replication", fileOf(t, []byte("notes")): "is no result file",
	} {
		before := contents(t, out)
		results, err := sim.Merge(t.Context(), files, out)
		wantError(t, err, out, want)
		if results != nil || !bytes.Equal(contents(t, out), before) {
			t.Errorf("%v: there are results, or the file has changed", err)
		}
	}
}

// A merged file holds one shard after the other. Its first half therefore lacks every second
// replication, and since histograms are merged in the order of the replications, nearly all of them
// must wait in memory for replication 1.
func TestARunResumesFromHalfAMergedFile(t *testing.T) {
	t.Parallel()
	skipIfShort(t)
	model, o, out := wideHistogram(func(int) {}), sim.Options{Replications: 10_000}, newPath(t)
	var files []string
	for i := range 2 {
		o.Shard, o.Out = sim.Shard{Index: i, Count: 2}, newPath(t)
		simtest.Run(t, model, o)
		files = append(files, o.Out)
	}
	want := mustMerge(t, out, files...)
	testkit.Must(t, os.Truncate(out, int64(len(contents(t, files[0])))))
	var last sim.Progress
	got := simtest.Run(t, model, sim.Options{Replications: 10_000, Out: out, Progress: func(p sim.Progress) { last = p }})
	simtest.Same(t, sim.Results{got}, want)
	simtest.Same(t, mustMerge(t, "", out), want)
	if last.Resumed < 1000 || last.Resumed > 4900 {
		t.Errorf("%d were resumed, want those that fit in memory", last.Resumed)
	}
}
