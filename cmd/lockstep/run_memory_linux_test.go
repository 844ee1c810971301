package main

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// withChains returns a scriptRunner with the models 1.toml, 100.toml and 1000.toml, each of which has
// that number of stations in series.
func withChains(t *testing.T) scriptRunner {
	s := newScriptRunner(t)
	for _, stations := range []int{1, 100, 1000} {
		text, class := new(strings.Builder), new(strings.Builder)
		for i := range stations {
			fmt.Fprintf(text, "[[station]]\nname = 's%d'\nservers = 1\n", i)
			fmt.Fprintf(class, "service.s%d = { dist = 'exp', mean = 0.6 }\n", i)
			if i > 0 {
				fmt.Fprintf(class, "route.s%d = { s%d = 1 }\n", i-1, i)
			}
		}
		s.write(t, fmt.Sprint(stations, ".toml"), fmt.Sprintf(
			"[run]\nhorizon = 5\n%s[[class]]\nname = 'c'\nenter = 's0'\narrivals = { dist = 'exp', mean = 1 }\n%s", text, class))
	}
	return s
}

// capped returns a script that runs the command under a ulimit. It sets GOMAXPROCS, since on a machine
// with many cores the stacks of the threads would use up a low limit.
func capped(limit, arguments string) string {
	return fmt.Sprintf("ulimit %s && GOMAXPROCS=2 exec lockstep %s", limit, arguments)
}

// scaled returns its first argument in the quick tests, and its second in the full ones.
func scaled(quick, full string) string {
	if testkit.Full() {
		return full
	}
	return quick
}

func TestARunToAPrecisionStopsWithWhatFits(t *testing.T) {
	s := withChains(t)
	const line = "run 100.toml --precision 0.01% --metric station.s0.wait --json"
	for i, limit := range []string{"-d 250000", scaled("-v 2000000", "-v 3145728")} {
		state, stdout, stderr := s.run(t, capped(limit, line))
		var got struct {
			Scenarios []struct {
				Replications int
				Imprecise    bool
				Metrics      json.RawMessage
			}
			Warnings []string
		}
		if state.ExitCode() != 1 || !strings.Contains(stderr, "lockstep: out of memory") || json.Unmarshal([]byte(stdout), &got) != nil {
			t.Fatalf("ulimit %s: %v: %.1000s", limit, state, stderr)
		}
		result := got.Scenarios[0]
		if result.Replications < 100 || !result.Imprecise || !strings.Contains(fmt.Sprint(got.Warnings), "memory has run out") {
			t.Errorf("ulimit %s: %d replications, with the warnings %q", limit, result.Replications, got.Warnings)
		}
		if i > 0 { // to repeat the larger run would take long, and show no more
			continue
		}
		if plain := s.succeed(t, fmt.Sprint("lockstep run 100.toml --json --replications ", result.Replications)); !strings.Contains(plain, string(result.Metrics)) {
			t.Errorf("ulimit %s: the results are not those of the first %d replications", limit, result.Replications)
		}
	}
}

func TestRunsThatFitTheirCaps(t *testing.T) {
	s := withChains(t)
	limit := scaled("-d 600000", "-v 4000000")
	for arguments, want := range map[string]string{
		"run 1.toml --json --each --replications " + scaled("600000", "3000000"):           `"warnings"`,
		"run 1000.toml --workers 256 --path lanes --replications " + scaled("512", "4096"): "events, in lanes",
	} {
		if end := s.succeed(t, "("+capped(limit, arguments)+") | tail -n 12"); !strings.Contains(end, want) {
			t.Errorf("%s: the output ends with %q", arguments, end)
		}
	}
}

func TestRunsThatDoNotFitEndCleanly(t *testing.T) {
	s := withChains(t)
	s.succeed(t, "lockstep run 100.toml --replications 9000 --out large.lsr")
	const (
		overloaded = "run 1.toml --set class.c.arrivals.mean=0.001 --set run.horizon=900 --replications 512 --path lanes"
		thirty     = "$(seq -s, 1 30)"
	)
	for _, c := range []struct {
		arguments string
		status    int
		want      string
	}{
		{"run 100.toml --replications 100000", 2, "the study does not fit"},
		{"run 1000.toml --set station.s0.servers=" + thirty + " --set station.s1.servers=" + thirty, 2, " fit: "},
		{overloaded, 1, "out of memory"},
		{overloaded + " --workers 256", 1, "out of memory"},
		{"merge large.lsr", 1, "merge with more memory"},
	} {
		if state, _, stderr := s.run(t, capped("-d 250000", c.arguments)); state.ExitCode() != c.status || !strings.Contains(stderr, c.want) {
			t.Errorf("%s: %v: %.1000s", c.arguments, state, stderr)
		}
	}
}

// A control group limits resident memory, so the peak of a run that passes the check must stay near
// the estimate.
func TestTheEstimateCoversThePeak(t *testing.T) {
	s := withChains(t)
	peak := func(arguments string) float64 {
		state, _, stderr := s.run(t, "GOMAXPROCS=2 exec lockstep "+arguments+" >/dev/null")
		if !state.Success() {
			t.Fatalf("%s: %v: %.1000s", arguments, state, stderr)
		}
		return float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	}
	// Until it calls exec, a child counts this test's own memory as its peak. That can hide the peak of a small run.
	const maxBase = 24
	base, needed := min(peak("run 1.toml"), maxBase), regexp.MustCompile(`(\d+) MiB of memory is needed`)
	for _, arguments := range []string{
		"run 1.toml --replications 1000000 --csv --each",
		"run 100.toml --replications 12000",
		"run 100.toml --replications 3000 --set station.s0.servers=1,2,3,4 --json",
		"run 100.toml --replications 16 --set run.horizon=500 --set station.s0.servers=$(seq -s, 1 30) --path scalar --report page.html",
	} {
		_, _, stderr := s.run(t, capped("-d 250000", arguments))
		match := needed.FindStringSubmatch(stderr)
		if match == nil {
			t.Fatalf("%s: the run is not rejected: %.1000s", arguments, stderr)
		}
		estimate, _ := strconv.ParseFloat(match[1], 64)
		ratio := (peak(arguments) - base) / estimate
		// Without a cap, the collector lets more garbage gather, and a busy machine delays it.
		if t.Logf("%s: the peak is %.2f of the estimate of %v MiB", arguments, ratio, estimate); ratio > 1.1 || ratio < 0.5 {
			t.Error("want from 0.5 to 1.1")
		}
	}
}
