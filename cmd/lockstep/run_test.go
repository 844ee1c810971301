package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/internal/text/columns"
)

const runShop = "run testdata/shop.toml "

// A runOutput is the part of the JSON of "lockstep run" that the tests read.
type runOutput struct {
	Path      string
	Warnings  []string
	Scenarios []struct {
		Name         string
		Replications int
		Seed         uint64
		Imprecise    bool
		Metrics      map[string]struct {
			Mean       float64
			HalfWidth  float64 `json:"half_width"`
			Pooled     *pooledOutput
			UpperBound float64 `json:"upper_bound"`
			Values     []float64
			MinusFirst *struct{ Mean float64 } `json:"minus_first"`
		}
	}
}

type pooledOutput struct {
	Value     float64
	HalfWidth float64 `json:"half_width"`
}

func contents(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.Must(t, err)
	return string(data)
}

func TestRunTableLinesUp(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(succeed(t, runShop)), "\n")
	if last := lines[len(lines)-1]; !strings.HasPrefix(last, "8 replications") {
		t.Errorf("the last line is %q", last)
	}
	for _, line := range lines[1:slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "pooled: ") })] {
		name := strings.Fields(line)[0]
		if start := columns.Width(line) - columns.Width(strings.TrimLeft(line[len(name):], " ")); start != strings.Index(lines[0], "estimate") {
			t.Errorf("%q is not in line with %q", line, lines[0])
		}
	}
}

func TestRunFlagsOverrideTheFile(t *testing.T) {
	out := decode[runOutput](t, runShop+"--seed 0 --replications 5 --path scalar --each --set station.till.servers=2,3")
	s := out.Scenarios
	if len(s) != 2 || s[1].Name != "station.till.servers=3" || s[1].Seed != 0 || s[1].Replications != 5 || out.Path != "scalar" {
		t.Fatalf("got %+v", s)
	}
	first, second := s[0].Metrics["station.till.wait"], s[1].Metrics["station.till.wait"]
	if d := second.MinusFirst.Mean; len(second.Values) != 5 || d >= 0 || math.Abs(d-(second.Mean-first.Mean)) > 1e-12 {
		t.Errorf("a third server changes the wait by %v, from %+v to %+v", d, first, second)
	}
}

func TestRunFilesAreTheSameHoweverItRuns(t *testing.T) {
	t.Chdir("testdata")
	dir, line := t.TempDir(), "run shop.toml --set station.till.servers=2,3 "
	csv, page := filepath.Join(dir, "a.csv"), filepath.Join(dir, "a.html")
	printed, firstPage := succeed(t, line+"--csv"), ""
	for _, how := range []string{"--workers 1", "--workers 3 --isa go", "--path scalar"} {
		if text := succeed(t, line+how+" --csv="+csv+" --report "+page); !strings.Contains(text, "\nmetric ") {
			t.Errorf("%s: no table in\n%s", how, text)
		}
		if firstPage == "" {
			firstPage = contents(t, page)
		}
		if contents(t, csv) != printed || contents(t, page) != firstPage {
			t.Errorf("%s changes a file", how)
		}
	}
	if !strings.HasPrefix(printed, "scenario,metric,mean") || !strings.Contains(firstPage, "Paired differences") {
		t.Errorf("the CSV is %.40q, and the page %.40q", printed, firstPage)
	}
	if each := succeed(t, line+"--csv --each"); strings.Count(each, "\n") != 1+2*8 {
		t.Errorf("want a row for each replication in\n%s", each)
	}
}

func TestRunToAPrecision(t *testing.T) {
	const held = "A precision of 25% holds for class.buyer.sojourn, station.till.wait.\n" // nobody waits at the other station
	status, stdout, stderr := lockstep(t, runShop+"--precision 25% --json")
	var out runOutput
	testkit.Must(t, json.Unmarshal([]byte(stdout), &out))
	s := out.Scenarios[0]
	if wait := s.Metrics["station.till.wait"]; status != 0 || !strings.HasPrefix(stderr, held) || s.Replications < 30 || s.Imprecise || wait.HalfWidth > wait.Mean/4 {
		t.Errorf("status %d, %q, %d replications, and a wait of %+v", status, stderr, s.Replications, wait)
	}
	for flags, want := range map[string]string{
		"--precision 0.25": held,
		"--precision 20% --replications 40 --metric station.till.loss --metric station.till.arrivals": "After 40 replications, a precision of 20% does not hold for station.till.loss. ",
	} {
		if text := succeed(t, runShop+flags); !strings.Contains(text, want) {
			t.Errorf("%s: no %q in\n%s", flags, want, text)
		}
	}
}

func TestTraceReplaysTheSameReplicationAsTheRun(t *testing.T) {
	const line = runShop + "--set station.till.servers=2,3 "
	want := decode[runOutput](t, line+"--each").Scenarios[1].Metrics["station.till.wait"].Values[5]
	status, stdout, stderr := lockstep(t, line+"--trace 5 --scenario station.till.servers=3 --json")
	var r traceReport
	testkit.Must(t, json.Unmarshal([]byte(stdout), &r))
	if status != 0 || len(r.Scenarios) != 1 || *r.Scenarios[0].Values["station.till.wait"] != want || !strings.Contains(stderr, "arrives at till") {
		t.Errorf("status %d; want a wait of %v in %s", status, want, stdout)
	}
	text := succeed(t, line+"--trace 5")
	if strings.Count(text, "Replication 5 of station.till.servers=") != 2 || strings.Count(text, "class.buyer.sojourn") != 2 {
		t.Errorf("want both scenarios with their metrics in\n%s", text)
	}
}

func TestFailureGivesTheCommandThatTracesIt(t *testing.T) {
	page := filepath.Join(t.TempDir(), "a.html")
	status, stdout, stderr := lockstep(t, runShop+"--seed 9 --set class.buyer.arrivals.rate=1,100 --set station.till.capacity=9999 --set run.limit=256 --report "+page)
	message, command, found := strings.Cut(stderr, "\nTo see its events: lockstep ")
	if _, err := os.Stat(page); status != 1 || stdout != "" || !found || err == nil || !strings.HasPrefix(stderr, "warning: ") ||
		strings.Contains(stderr, "sim.") || strings.Contains(stderr, ".go:") {
		t.Fatalf("status %d, output %q, error %q", status, stdout, stderr)
	}
	_, cause, _ := strings.Cut(message, " failed near ")
	if status, stdout, stderr = lockstep(t, command); status != 1 || !strings.Contains(stdout, "arrives at till") || !strings.HasSuffix(stderr, cause+"\n") {
		t.Errorf("%s: status %d and error %q; want 1 and %q", command, status, stderr, cause)
	}
}

func TestRunRejectsBadInput(t *testing.T) {
	model := contents(t, "testdata/shop.toml")
	t.Chdir(t.TempDir())
	testkit.Must(t, os.WriteFile("m.toml", []byte(model), 0o600))
	testkit.Must(t, os.WriteFile("bad.toml", []byte(strings.Replace(model, "servers", "severs", 1)), 0o600))
	for _, c := range []struct {
		line, want string
		usage      bool
	}{
		{"", "the model file is missing", true},
		{"m.toml bad.toml", "run one at a time", true},
		{"m.toml --csv out.csv", "write --csv=out.csv", true},
		{"m.toml --csv --json", "--csv=FILE", true},
		{"m.toml --each", "add --csv or --json", true},
		{"m.toml --report --json", "name a file", true},
		{"m.toml --precision 1", "such as 1% or 0.01", true},
		{"m.toml --precision NaN", "such as 1% or 0.01", true},
		{"m.toml --metric station.till.wait", "add --precision", true},
		{"m.toml --trace 1 --report a.html", "--report has no meaning", true},
		{"m.toml --scenario a", "add --trace", true},
		{"m.toml --trace 1 --scenario a", "there is no sweep", false},
		{"m.toml --trace 1 --scenario a --set station.till.servers=2,3", `use one of "station.till.servers=2"`, false},
		{"m.toml --precision 1% --metric station.til.wait", `did you mean "station.till.wait"?`, false},
		{"m.toml --precision 1% --set class.buyer.arrivals.rate=1e-9", "name one with --metric", false},
		{"m.toml --set run.antithetic=true --replications 3", "replications is 3; use an even number", false},
		{"m.toml --set station.til.servers=2", `"till"`, false},
		{"m.toml --report ./m.toml", "is also the input", false},
		{"m.toml --report a --csv=./a", "is also the file of --report", false},
		{"m.toml --csv=absent/a.csv", "there is no directory absent", false},
		{"m.toml --report .", "is a directory", false},
		{"absent.toml", "absent.toml", false},
		{"bad.toml --report a.html", "bad.toml:9: ", false},
	} {
		status, stdout, stderr := lockstep(t, "run "+c.line)
		if status != 2 || stdout != "" || !strings.Contains(stderr, c.want) || strings.Contains(stderr, "--help") != c.usage {
			t.Errorf("run %s: status %d, output %q, error %q; want 2, none, and %q", c.line, status, stdout, stderr, c.want)
		}
	}
	if files, _ := os.ReadDir("."); len(files) != 2 || contents(t, "m.toml") != model {
		t.Errorf("the rejected commands have left %v", files)
	}
}
