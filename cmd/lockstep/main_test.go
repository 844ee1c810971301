package main

import (
	"encoding/json"
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// lockstep runs a command line, which it splits at spaces, in this process.
func lockstep(t *testing.T, line string) (status int, stdout, stderr string) {
	testkit.KeepISA(t)
	testkit.Replace(t, &measure.Budget, 0)
	var out, errs strings.Builder
	return run(strings.Fields(line), &out, &errs), out.String(), errs.String()
}

// unfinishedWarning matches the warning about unfinished customers, which most runs here are short
// enough to get.
var unfinishedWarning = regexp.MustCompile(`(?m)^warning: \S+\.unfinished: .*\n`)

// succeed returns the output of a command line, which must exit with 0 and print no unexpected
// warning.
func succeed(t *testing.T, line string) string {
	t.Helper()
	status, stdout, stderr := lockstep(t, line)
	if status != 0 || unfinishedWarning.ReplaceAllString(stderr, "") != "" {
		t.Fatalf("%s: status %d, and on standard error %q", line, status, stderr)
	}
	return stdout
}

// decode runs a command line with --json, and decodes its output.
func decode[T jsonReport | runOutput](t *testing.T, line string) (report T) {
	t.Helper()
	testkit.Must(t, json.Unmarshal([]byte(succeed(t, line+" --json")), &report))
	return report
}

// rejects checks that a command line exits with 2 and prints nothing, and that its error contains
// want.
func rejects(t *testing.T, line, want string) {
	t.Helper()
	if status, stdout, stderr := lockstep(t, line); status != 2 || stdout != "" || !strings.Contains(stderr, want) {
		t.Errorf("%s: status %d, output %q, error %q; want 2, none, and %q", line, status, stdout, stderr, want)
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
		rejects(t, line, want)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestAFailedWriteIsAFailure(t *testing.T) {
	var stderr strings.Builder
	if status := run([]string{"cpu"}, fullDisk{}, &stderr); status != 1 || stderr.String() != "lockstep: disk full\n" {
		t.Errorf("status %d, error %q", status, &stderr)
	}
}
