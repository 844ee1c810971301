package main

import (
	"encoding/json"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func lockstep(t *testing.T, line string) (status int, stdout, stderr string) {
	testkit.KeepISA(t)
	testkit.Replace(t, &measure.Budget, 0)
	var out, errs strings.Builder
	return run(strings.Fields(line), &out, &errs), out.String(), errs.String()
}

// Most runs here are so short that they leave many customers unfinished.
var unfinishedWarning = regexp.MustCompile(`(?m)^warning: \S+\.unfinished: .*\n`)

func succeed(t *testing.T, line string) string {
	t.Helper()
	status, stdout, stderr := lockstep(t, line)
	if status != 0 || unfinishedWarning.ReplaceAllString(stderr, "") != "" {
		t.Fatalf("%s: status %d, and on standard error %q", line, status, stderr)
	}
	return stdout
}

func decode[T jsonReport | runOutput | cqnReport](t *testing.T, line string) (report T) {
	t.Helper()
	testkit.Must(t, json.Unmarshal([]byte(succeed(t, line+" --json")), &report))
	return report
}

func TestHoldJSON(t *testing.T) {
	const flags = "hold --size 012 --lanes 13 --holds 600 --dist h2 --seed 18446744073709551615 --baselines=false"
	first := decode[holdReport](t, flags)
	if first.Queue != "heap" || first.Size != 12 || first.Lanes != 13 || first.Holds != 600 ||
		first.Dist != "h2" || first.Seed != math.MaxUint64 || first.Baselines != nil {
		t.Errorf("the report does not match the flags: %+v", first)
	}
	if want := 600.0 / 12; math.Abs(first.MeanClock-want) > want/5 {
		t.Errorf("mean_clock is %v, want about %v", first.MeanClock, want)
	}
	for _, queue := range calendar.Names() {
		for _, isa := range cpufeat.Available() {
			r := decode[holdReport](t, flags+" --queue "+queue+" --isa "+isa.String())
			if r.Queue != queue || r.ISA != isa.String() || r.NsPerHold <= 0 || r.Checksum != first.Checksum || r.MeanClock != first.MeanClock {
				t.Errorf("%s on %s: got %+v, want the results of %+v", queue, isa, r, first)
			}
		}
	}
}

func TestHoldAuto(t *testing.T) {
	for size, want := range map[string]string{"10": "scalarheap", "5000": "heap"} {
		flags := "hold --isa go --lanes 100 --holds 20 --baselines=false --size " + size
		if r := decode[holdReport](t, flags+" --queue auto"); r.Structure != want || r.Checksum != decode[holdReport](t, flags).Checksum {
			t.Errorf("size %s: got %+v, want %s", size, r, want)
		}
	}
}

func TestHoldJSONKeys(t *testing.T) {
	text := succeed(t, "hold --queue binaryheap --holds 10 --json")
	for _, key := range []string{"isa", "ns_per_hold", "mean_clock", "checksum", "container_heap", "tuned_heap", "figure1_heap", "speedup"} {
		if !strings.Contains(text, `"`+key+`":`) {
			t.Errorf("no key %s in %s", key, text)
		}
	}
}

func TestHoldTable(t *testing.T) {
	for _, c := range []struct {
		flags, heading string
		rows           []string
	}{
		{"--size 5", "container/heap tuned heap its scalar form", []string{"orderedlist 5", "batched 5", "heap 5", "binaryheap 5", "skew 5", "splay 5", "skiplist 5"}},
		{"--queue HEAP", "ns/hold container/heap tuned heap mean clock", []string{"heap 10", "heap 100", "heap 1000"}},
		{"--size 1001 --baselines=false", "ns/hold mean clock", []string{"batched 1001", "heap 1001", "binaryheap 1001", "skew 1001", "splay 1001", "skiplist 1001"}},
	} {
		text := succeed(t, "hold --lanes 3 --holds 50 "+c.flags)
		lines := strings.Split(strings.TrimSpace(strings.Split(text, "\n\n")[1]), "\n")
		var rows []string
		for _, line := range lines[1:] {
			rows = append(rows, strings.Join(strings.Fields(line)[:2], " "))
		}
		if !strings.Contains(strings.Join(strings.Fields(lines[0]), " "), c.heading) || !slices.Equal(rows, c.rows) {
			t.Errorf("%s: want the heading %q and the rows %q in\n%s", c.flags, c.heading, c.rows, text)
		}
	}
}

func TestCPU(t *testing.T) {
	r := decode[cpuReport](t, "cpu --isa go")
	if r.ISA != "go" || r.Reason == "" || len(r.Available) != len(cpufeat.Available()) || len(r.Available)+len(r.Unavailable) != len(cpufeat.All()) {
		t.Errorf("got %+v", r)
	}
	if text := succeed(t, "cpu --isa go"); !strings.Contains(text, "uses go, because it was asked for") || !strings.Contains(text, "cannot run: ") {
		t.Errorf("got\n%s", text)
	}
}

func TestBadUsage(t *testing.T) {
	for line, want := range map[string]string{
		"hold --size 0":                             `"--size"`,
		"hold --size 16777217":                      "from 1 to 16777216",
		"hold --size 1e3":                           `"--size"`,
		"hold --lanes -1":                           `"--lanes"`,
		"hold --lanes 65537":                        "from 1 to 65536",
		"hold --holds 0":                            `"--holds"`,
		"hold --holds 99999999999999999999":         `"--holds"`,
		"hold --holds":                              "--holds",
		"hold --seed -1":                            `"--seed"`,
		"hold --dist normal":                        `"--dist" flag: unknown distribution "normal"; use one of exp, erlang4, h2`,
		"hold --queue=":                             `"--queue"`,
		"hold --isa sse":                            `"--isa"`,
		"hold --baselines=maybe":                    `"--baselines"`,
		"hold --baselines false":                    "--name=value",
		"hold --width 3":                            "--width",
		"hold --lanes 65536 --size 16777216":        "--lanes and --size",
		"cpu --isa " + testkit.AbsentISA().String(): "--isa: " + testkit.AbsentISA().String() + " cannot run",
		"hold --profile --queue linkedlist":         "use one of orderedlist, batched, heap, ",
		"markov --alpha 1.01":                       `"--alpha" flag: use a probability from 0 to 1`,
		"markov --beta -0.1":                        `"--beta"`,
		"markov --beta nan":                         `"--beta"`,
		"markov --queue fibonacci":                  `unknown queue "fibonacci"; use one of auto, orderedlist, batched, heap, `,
		"markov --type 6":                           "from 1 to 5: 1 favours neither",
		"markov --type 1 --beta 0.5":                "--type sets alpha and beta",
		"markov --fill slowly":                      "use gradual or direct",
		"markov --ops 0":                            `"--ops"`,
		"markov --lanes 65536 --size 16777216 --baselines=false": "--lanes and --size",
		"study":                       "--out is missing",
		"study --out main.go/results": "--out: ",
		"study --paper jones":         "use unification or calendars",
		"help hodl":                   `unknown command "hodl"`,
		"hodl":                        `unknown command "hodl"`,
	} {
		if status, stdout, stderr := lockstep(t, line); status != 2 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, output %q, error %q; want 2, none, and %q", line, status, stdout, stderr, want)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestLostOutputIsAFailure(t *testing.T) {
	var stderr strings.Builder
	if status := run([]string{"cpu"}, fullDisk{}, &stderr); status != 1 || stderr.String() != "lockstep: disk full\n" {
		t.Errorf("status %d, error %q", status, &stderr)
	}
}
