package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/partition"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestModelAndTraceAgree(t *testing.T) {
	for _, c := range []struct {
		model, flags string
		tolerance    float64
		correlated   bool
	}{
		{"cqn --switches 256 --jobs 16384 --horizon 800", " --skip 200", 0.02, false},
		{"circuit --cycles 100", "", 0.05, true},
	} {
		for _, processors := range []int{2, 4, 8} {
			if testing.Short() && processors != 4 {
				continue
			}
			csv := succeed(t, fmt.Sprintf("parallel trace %s --processors %d", c.model, processors))
			r := decode[speculateReport](t, speculateOn(t, csv)+" --success 0.5"+c.flags)
			model, trace := *r.Model.MaxV, *r.Trace.MaxV
			// The model must also do better than to ignore speculation.
			if miss := math.Abs(model - trace); r.Processors != processors || miss > c.tolerance*trace || miss > (*r.Trace.MaxW-trace)/4 {
				t.Errorf("%s on %d: the model has %v, the trace %v, and without speculation %v", c.model, processors, model, trace, *r.Trace.MaxW)
			}
			if got := *r.Correlation; c.correlated && got < 0.7 || !c.correlated && math.Abs(got) > 0.4 {
				t.Errorf("%s on %d: the correlation is %v", c.model, processors, got)
			}
		}
	}
}

func TestAPartitionOnlyMovesTheWork(t *testing.T) {
	out := filepath.Join(t.TempDir(), "work.csv")
	for _, model := range []string{"cqn --switches 3 --jobs 9 --horizon 200", "circuit --bits 3 --cycles 5"} {
		var rows int
		traces := map[string]bool{}
		for _, rule := range []string{partition.Blocks, partition.RoundRobin, partition.Random} {
			line := "parallel trace " + model + " --processors 3 --partition " + rule
			traces[succeed(t, line)] = true
			events := decode[workTraceReport](t, line+" --out "+out).Events
			r := decode[speculateReport](t, "parallel speculate "+out+" --success 0")
			if math.Round(r.OneProcessorTime) != float64(events) || r.Processors != 3 || rows != 0 && r.Iterations != rows {
				t.Errorf("%s: %d events, but got %+v", line, events, r)
			}
			rows = r.Iterations
		}
		if len(traces) != 3 {
			t.Errorf("%s: three partitions give %d traces", model, len(traces))
		}
	}
}

func TestAPartitionFromAFile(t *testing.T) {
	const trace = "parallel trace cqn --switches 2 --servers 1 --jobs 4 --horizon 200 --processors 2 --partition "
	path := filepath.Join(t.TempDir(), "homes.txt")
	from := func(text string) string {
		testkit.Must(t, os.WriteFile(path, []byte(text), 0o600))
		return trace + path
	}
	if got, want := succeed(t, from("0\n1\n0\n1\n")), succeed(t, trace+partition.RoundRobin); got != want || strings.Count(got, "\n") < 10 {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	rejects(t, trace+path+" --out "+path, "is also the partition")
	rejects(t, from("0\n1\n"), "each of the model's 4 processes")
	rejects(t, from("0\n1\n2\n1\n"), "homes.txt:3: the processor is 2; use a whole number from 0 to 1")
	rejects(t, from("0\n0.5\n0\n1\n"), "homes.txt:2: ")
}

func TestWorkTraceRejectsBadInput(t *testing.T) {
	for args, want := range map[string]string{
		"ring":                       `unknown command "ring" for "lockstep parallel trace"`,
		"cqn work.csv":               "unexpected argument",
		"cqn --service 0.5":          "at least 1",
		"cqn --horizon 0":            `"--horizon"`,
		"cqn --processors 0":         `"--processors"`,
		"circuit --bits 33":          "from 1 to 32",
		"circuit --json":             "add --out FILE",
		"circuit --partition stripe": "or use blocks, round-robin or random",
		"circuit --out main.go/w":    "--out: ",
	} {
		rejects(t, "parallel trace "+args, want)
	}
}

func TestAFailedWriteOfATraceIsAFailure(t *testing.T) {
	var stderr strings.Builder
	if status := run(strings.Fields("parallel trace circuit --cycles 1"), fullDisk{}, &stderr); status != 1 || !strings.Contains(stderr.String(), "disk full") {
		t.Errorf("status %d, error %q", status, &stderr)
	}
}
