package main

import (
	"encoding/json"
	"runtime"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestCheckWarnsAndSucceeds(t *testing.T) {
	const line = "check testdata/shop.toml --set station.till.servers=1,2"
	text := strings.Join(strings.Fields(succeed(t, line)), " ")
	for _, want := range []string{"is valid: 2 stations, 1 class, 2 scenarios", "till 1.5 1.5 75.0% to 150.0%", "包装 0.75 1.5 0.0%", "warning: ", "overloaded"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
	if f := decode[checkReport](t, line).Files[0]; !f.Valid || len(f.Warnings) != 1 || *f.Scenarios[1].Stations[0].Load != 0.75 {
		t.Errorf("got %+v", f)
	}
}

func TestCheckGoesOnAfterAFault(t *testing.T) {
	status, stdout, stderr := lockstep(t, "check absent.toml testdata/shop.toml main.go --json")
	var r checkReport
	testkit.Must(t, json.Unmarshal([]byte(stdout), &r))
	if status != 2 || len(r.Files) != 3 || r.Files[0].Valid || !r.Files[1].Valid || !strings.HasPrefix(r.Files[2].Error, "main.go:1: ") {
		t.Errorf("status %d, output %s", status, stdout)
	}
	if strings.Count(stderr, "\n") != 2 || strings.Contains(stderr, "--help") {
		t.Errorf("want a line for each fault in %q", stderr)
	}
}

func TestCheckKnowsTheMetrics(t *testing.T) {
	status, _, stderr := lockstep(t, `check testdata/shop.toml --set run.precision=0.1 --set run.precision_metrics=["station.till.wiat"]`)
	if status != 2 || !strings.Contains(stderr, `did you mean "station.till.wait"?`) {
		t.Errorf("status %d, error %q", status, stderr)
	}
}

func TestCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"run m":           "toml\n:8\n",
		"check a.toml m":  "toml\n:8\n",
		"run --report a":  "html\n:8\n",
		"run --isa g":     "go\n:4\n",
		"hold --dist e":   "triangular\nconstant\n:4\n",
		"hold --queue s":  strings.Join(calendar.Names(), "\n") + "\nauto\n:4\n",
		"study --out dir": ":16\n",
		"study --paper u": "unification\ncalendars\n:4\n",
	} {
		if status, stdout, _ := lockstep(t, "__complete "+line); status != 0 || !strings.HasSuffix(stdout, want) {
			t.Errorf("%s: status %d, output %q; want %q", line, status, stdout, want)
		}
	}
	if script := succeed(t, "completion bash"); !strings.Contains(script, "__start_lockstep") {
		t.Errorf("the script is %.80q", script)
	}
	if status, _, stderr := lockstep(t, "completion tcsh"); status != 2 || !strings.Contains(stderr, "use bash") {
		t.Errorf("status %d, error %q", status, stderr)
	}
}

func TestVersion(t *testing.T) {
	if text := succeed(t, "--version"); !strings.HasPrefix(text, "lockstep version ") || !strings.Contains(text, runtime.Version()) {
		t.Errorf("got %q", text)
	}
}
