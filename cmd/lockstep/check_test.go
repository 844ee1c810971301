package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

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

func TestCheckContinuesAfterAnInvalidFile(t *testing.T) {
	status, stdout, stderr := lockstep(t, "check absent.toml testdata/shop.toml main.go --json")
	var r checkReport
	testkit.Must(t, json.Unmarshal([]byte(stdout), &r))
	if status != 2 || len(r.Files) != 3 || r.Files[0].Valid || !r.Files[1].Valid || !strings.HasPrefix(r.Files[2].Error, "main.go:1: ") {
		t.Errorf("status %d, output %s", status, stdout)
	}
	if strings.Count(stderr, "\n") != 2 || strings.Contains(stderr, "--help") {
		t.Errorf("want a line for each invalid file in %q", stderr)
	}
}

func TestCheckKnowsTheMetrics(t *testing.T) {
	status, _, stderr := lockstep(t, `check testdata/shop.toml --set run.precision=0.1 --set run.precision_metrics=["station.till.wiat"]`)
	if status != 2 || !strings.Contains(stderr, `did you mean "station.till.wait"?`) {
		t.Errorf("status %d, error %q", status, stderr)
	}
}

func TestCheckSaysWhatTheLoadsLeaveOut(t *testing.T) {
	const backlog = "[run]\nhorizon = 9\n[[station]]\nname = 'a'\n[[class]]\nname = 'c'\ninitial.a = 3\nservice.a = 1\n"
	path := filepath.Join(t.TempDir(), "backlog.toml")
	testkit.Must(t, os.WriteFile(path, []byte(backlog), 0o666))
	for file, want := range map[string]string{
		path:                               "No class has arrivals",
		"../../examples/closed.toml":       "All classes are closed",
		"../../examples/mixed.toml":        "leave out the closed classes.",
		"../../examples/initial.toml":      "leave out the initial customers.",
		"../../examples/retries.toml":      "redial 0 0 0.0% These loads leave out the routes of those who are not served.",
		"../../examples/class-change.toml": "lathe 0.1917 1.6 80.0%",
		"../../examples/sequence.toml":     "doctor 0.06667 0.9333 93.3%",
		"../../examples/shift-end.toml":    "period 2, 8 to 16 0.4 0.1 0.0%",
	} {
		if text := strings.Join(strings.Fields(succeed(t, "check "+file)), " "); !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}
