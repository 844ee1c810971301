package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// speculateOn writes csv to a file, and returns the command line that analyzes it.
func speculateOn(t *testing.T, csv string) string {
	path := filepath.Join(t.TempDir(), "work.csv")
	testkit.Must(t, os.WriteFile(path, []byte(csv), 0o600))
	return "parallel speculate " + path
}

// smallTrace is small enough to work out by hand.
const smallTrace = "8,2\n1,6\n4,0\n2,0\n"

func TestSpeculateJSON(t *testing.T) {
	line := speculateOn(t, smallTrace) + " --success 0.5 --unit-time 2 --serial-time 1 --overhead 3 --isa go"
	r := decode[speculateReport](t, line)
	if r.Iterations != 4 || *r.Trace.MaxW != 5 || *r.Model.MaxW != 5 || *r.Trace.MaxV != 4 || *r.Model.MaxV <= r.Floor || *r.Model.MaxV >= 5 ||
		r.OneProcessorTime != 50 || *r.Trace.TimeW != 56 || *r.Trace.TimeV != 48 || *r.Trace.SpeedupV != 50./48 || !r.Model.Converged {
		t.Errorf("got %s", succeed(t, line+" --json"))
	}
	if text := succeed(t, line+" --json"); strings.Count(text, `"max_w"`) != 2 || strings.Count(text, `"max_v"`) != 2 {
		t.Errorf("got %s", text)
	}
}

func TestSpeculateSaysWhenTheModelDoesNotConverge(t *testing.T) {
	for _, success := range []string{"1", "0.99999"} {
		line := speculateOn(t, smallTrace) + " --success " + success
		if r := decode[speculateReport](t, line); r.Model.Converged || r.Model.MaxV != nil || r.Model.TimeV != nil || r.Trace.MaxV == nil {
			t.Errorf("at %s: got %+v", success, r)
		}
		if text := succeed(t, line); !strings.Contains(text, "the model does not converge") {
			t.Errorf("at %s: got\n%s", success, text)
		}
	}
}

func TestSpeculateTable(t *testing.T) {
	for csv, want := range map[string]string{
		smallTrace:                           "no speculation 5 20 1.15x speculation, by the trace 4 16 1.44x",
		"0,0\n":                              "no speculation 0 0 -",
		"\ufeffiteration;a;b\r\n0;1,5;2\r\n": `column 1, "iteration", is left out`,
		"\xff\xfe3\x00\t\x004\x00\n\x00":     "1 iteration on 2 processors",
	} {
		if text := succeed(t, speculateOn(t, csv)); !strings.Contains(strings.Join(strings.Fields(text), " "), want) {
			t.Errorf("%q: want %q in\n%s", csv, want, text)
		}
	}
	if r := decode[speculateReport](t, speculateOn(t, "t;u\n1.500;2\n")+" --index=false --decimal=,"); r.TotalWork != 1502 {
		t.Errorf("got %+v", r)
	}
}

func TestSpeculateRejectsBadInput(t *testing.T) {
	for csv, want := range map[string]string{
		"":                   "work.csv: there are no numbers",
		"a,b\n1,2\n\n3,-4\n": "work.csv:4: the work of processor 1 is -4",
		"1,2\n3\n":           "work.csv:2: the row ends at column 1",
		"1,NaN\n3,4\n":       `work.csv:1: column 2 has "NaN"`,
	} {
		rejects(t, speculateOn(t, csv), want)
	}
	rejects(t, speculateOn(t, smallTrace)+" --skip 4", "leaves none of the trace's 4 iterations")
	rejects(t, speculateOn(t, "1,2\n3,4\n5,-6\n")+" --skip 1", "work.csv:3: ")
	for args, want := range map[string]string{
		"":                     "the trace is missing",
		"a.csv b.csv":          "more than one trace",
		"absent.csv":           "absent.csv: ",
		"a.csv --success 1.5":  `"--success"`,
		"a.csv --overhead 2us": "without a unit",
		"a.csv --decimal ;":    `"--decimal"`,
		"a.csv --isa " + testkit.AbsentISA().String(): "cannot run",
	} {
		rejects(t, "parallel speculate "+args, want)
	}
}
