package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// withTill changes to a temporary directory that contains the model till.toml.
func withTill(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.WriteFile("till.toml", []byte(`
run = { horizon = 20, replications = 7 }
station = [{ name = "till", servers = 1 }]
[[class]]
name = "shopper"
arrivals = { dist = "exp", mean = 1 }
enter = "till"
service.till = { dist = "exp", mean = 0.5 }
`), 0o600))
}

func TestMergeGivesTheSingleRun(t *testing.T) {
	withTill(t)
	const line = "run till.toml --set station.till.servers=1,2"
	scenarios := func(line string) string {
		var top struct{ Scenarios json.RawMessage }
		testkit.Must(t, json.Unmarshal([]byte(succeed(t, line+" --json --each")), &top))
		return string(top.Scenarios)
	}
	for i := range 3 {
		t.Setenv("SLURM_ARRAY_TASK_ID", "")
		t.Setenv("JOB_COMPLETION_INDEX", fmt.Sprint(i))
		succeed(t, fmt.Sprintf("%s --shard auto/3 --out %d.lsr", line, i))
	}
	if got, want := scenarios("merge 2.lsr 0.lsr 1.lsr --out whole.lsr"), scenarios(line); got != want || !strings.Contains(want, `"bins"`) {
		t.Errorf("got %s, want %s", got, want)
	}
	for _, form := range []string{"", " --csv --each"} {
		if got, want := succeed(t, "merge whole.lsr"+form), succeed(t, line+" --out whole.lsr"+form); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTheQueueChangesNoResultFile(t *testing.T) {
	withTill(t)
	// About a hundred services are pending, so the queue is in use.
	const line = "run till.toml --set station.till.servers=200 --set class.shopper.arrivals.mean=0.005 --set run.horizon=2 --csv --each"
	want := succeed(t, line)
	succeed(t, line+" --queue skew --replications 3 --out part.lsr")
	if got := succeed(t, line+" --queue LinkedList --out part.lsr"); got != want {
		t.Errorf("carried on with another queue: got %s, want %s", got, want)
	}
	for i, queue := range []string{"auto", "splay", "orderedlist"} {
		succeed(t, fmt.Sprintf("%s --queue %s --shard %d/3 --out %[3]d.lsr", line, queue, i))
	}
	if got := succeed(t, "merge 0.lsr 1.lsr 2.lsr --csv --each"); got != want {
		t.Errorf("merged from three queues: got %s, want %s", got, want)
	}
}

func TestRejectedResultFiles(t *testing.T) {
	withTill(t)
	succeed(t, "run till.toml --shard 0/2 --out 0.lsr")
	for line, want := range map[string]string{
		"merge":                   "the result files are missing",
		"merge 0.lsr till.toml":   "shard 1/2 is missing; run it, or name its file\n  till.toml is no result file",
		"merge 0.lsr --csv=0.lsr": "0.lsr is also the input",
		"run till.toml --shard 0/2 --out 0.lsr --seed 8": "lockstep: 0.lsr has the results of another run: its seed is",
		"run till.toml --out 1.lsr --report 1.lsr":       "1.lsr is also the file of --out",
		"run till.toml --csv=0.lsr":                      "0.lsr is a result file",
		"run till.toml --queue pile":                     `unknown queue "pile"; use one of auto, orderedlist, batched`,
		"run till.toml --shard 2/2":                      "use 0/2 to 1/2",
		"run till.toml --shard 0/2 --precision 1%":       "a precision target cannot be sharded",
	} {
		rejects(t, line, want)
	}
}

func TestPatternsThatTheShellHasNotExpanded(t *testing.T) {
	withTill(t)
	for i, name := range []string{"shard-0.lsr", "shard-[1].lsr"} {
		succeed(t, fmt.Sprintf("run t*.toml --shard %d/2 --out %s", i, name))
	}
	testkit.Must(t, os.WriteFile(".hidden.lsr", nil, 0o600))
	want := succeed(t, "run till.toml --csv")
	for _, files := range []string{"shard-*.lsr", "*.lsr", "shard-?.lsr shard-[1].lsr"} {
		if got := succeed(t, "merge --csv "+files); got != want {
			t.Errorf("%s: got %s, want %s", files, got, want)
		}
	}
	if got := succeed(t, "check *.toml"); !strings.Contains(got, "till.toml") {
		t.Errorf("check prints %s", got)
	}
	for line, want := range map[string]string{
		"merge part-*.lsr":                    "no file matches part-*.lsr",
		"merge shard-*.lsr --csv=shard-0.lsr": "is also the input",
	} {
		if status, _, stderr := lockstep(t, line); status != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d and %q, want 2 and %q", line, status, stderr, want)
		}
	}
}
