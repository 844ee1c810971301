package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// runCheckingWarnings runs a command that may warn, and fails unless its JSON has the same warnings as
// its standard error.
func runCheckingWarnings(t *testing.T, line string) (out runOutput) {
	t.Helper()
	status, stdout, stderr := lockstep(t, line+" --json")
	testkit.Must(t, json.Unmarshal([]byte(stdout), &out))
	var printed []string
	for line := range strings.Lines(stderr) {
		if warning, ok := strings.CutPrefix(strings.TrimSpace(line), "warning: "); ok {
			printed = append(printed, warning)
		}
	}
	if status != 0 || out.Warnings == nil || !slices.Equal(printed, out.Warnings) {
		t.Fatalf("%s: status %d, the warnings %q, and on standard error %q", line, status, out.Warnings, stderr)
	}
	return out
}

func mentions(warnings []string, text string) bool {
	return slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, text) })
}

func TestARushWarnsAlsoAfterAMerge(t *testing.T) {
	const line = "run testdata/rush.toml --replications 10"
	whole, dir := runCheckingWarnings(t, line), t.TempDir()
	if !mentions(whole.Warnings, "its load is 400%") || !mentions(whole.Warnings, "still there at the end") {
		t.Errorf("the warnings are %q", whole.Warnings)
	}
	a, b, page := filepath.Join(dir, "a"), filepath.Join(dir, "b"), filepath.Join(dir, "page.html")
	runCheckingWarnings(t, line+" --shard 0/2 --out "+a+" --report "+page)
	runCheckingWarnings(t, line+" --shard 1/2 --out "+b)
	if merged := runCheckingWarnings(t, "merge "+a+" "+b); !slices.Equal(merged.Warnings, whole.Warnings) || !strings.Contains(contents(t, page), "still there at the end") {
		t.Errorf("the merge warns %q, want %q; or the report does not", merged.Warnings, whole.Warnings)
	}

	drained := runCheckingWarnings(t, line+" --set run.drain=true")
	var waits []float64
	for _, s := range drained.Scenarios {
		waits = append(waits, s.Metrics["station.desk.wait"].Pooled.Value)
	}
	if !slices.IsSorted(waits) || waits[0] < 40 || mentions(drained.Warnings, "still there") {
		t.Errorf("with fewer and fewer staff, the waits are %v, and the warnings %q", waits, drained.Warnings)
	}
}

func TestTheContactCentreHasNoWarning(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes long under emulation")
	}
	if out := runCheckingWarnings(t, "run ../../examples/contact-centre.toml"); len(out.Warnings) > 0 {
		t.Errorf("the warnings are %q", out.Warnings)
	}
}

func TestCheckGivesTheLoadOfEachPeriod(t *testing.T) {
	const line = "check testdata/rush.toml --set station.desk.servers=[3,3]"
	if text := strings.Join(strings.Fields(succeed(t, line)), " "); !strings.Contains(text, "85.0% period 1, 0 to 420 0.3 1.2 40.0% period 2, 420 to 480 3 12 400.0% warning: ") {
		t.Errorf("got %s", text)
	}
	if p := decode[checkReport](t, line).Files[0].Scenarios[0].Stations[0].Periods; len(p) != 2 || p[1].Start != 420 || math.Abs(*p[1].Load-4) > 1e-12 {
		t.Errorf("got %+v", p)
	}
}

func TestEmpiricalWarnsOfALongTail(t *testing.T) {
	const line = "run testdata/long-tail.toml --replications 2 --set run.horizon=2e6"
	if out := runCheckingWarnings(t, line); !mentions(out.Warnings, `the mean 179 where theirs is 200; use dist = "resample"`) {
		t.Errorf("the warnings are %q", out.Warnings)
	}
	out := runCheckingWarnings(t, line+" --set class.call.service.desk.dist=resample")
	if busy := out.Scenarios[0].Metrics["station.desk.utilization"].Pooled.Value; len(out.Warnings) > 0 || math.Abs(busy-0.8) > 0.03 {
		t.Errorf("the utilization is %v, and the warnings are %q", busy, out.Warnings)
	}
}

func TestNoFinerPrecisionThanTheBinsIsClaimed(t *testing.T) {
	out := runCheckingWarnings(t, "run testdata/coarse-bins.toml --precision 0.01% --metric station.desk.wait.p50")
	s := out.Scenarios[0]
	if p := s.Metrics["station.desk.wait.p50"].Pooled; !s.Imprecise || math.Abs(p.Value-300.5) > p.HalfWidth || !mentions(out.Warnings, "bins") {
		t.Errorf("got %+v, and the warnings %q", p, out.Warnings)
	}
}

func TestALossThatWasNeverSeenHasABound(t *testing.T) {
	const line = "run testdata/rare-loss.toml --replications 10 --seed 1"
	page := filepath.Join(t.TempDir(), "page.html")
	text := strings.Join(strings.Fields(succeed(t, line+" --report "+page)), " ")
	if !strings.Contains(text, "loss never seen - 10 chance below 0.26 station.desk.renege 0 0 10") || !strings.Contains(contents(t, page), "never seen <small") {
		t.Errorf("got %s, or the report does not say so", text)
	}
	if m := runCheckingWarnings(t, line).Scenarios[0].Metrics; m["station.desk.loss"].UpperBound < 7.63e-6 || m["station.desk.renege"].UpperBound != 0 {
		t.Errorf("got %+v", m)
	}
}
