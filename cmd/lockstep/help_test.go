package main

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestHelpGroupsTheCommands(t *testing.T) {
	names := regexp.MustCompile(`(?m)^.*Commands:$|^  [a-z]+  `).FindAllString(succeed(t, "--help"), -1)
	const want = "Simulation Commands: run check merge pilot Queue Benchmark Commands: hold markov " +
		"Paper Experiment Commands: study parallel Additional Commands: cpu completion help"
	if got := strings.Join(strings.Fields(strings.Join(names, " ")), " "); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// exampleLines returns the arguments of each line of a command's example. It drops the quotes, which
// never enclose a space, and any redirection.
func exampleLines(t *testing.T, example string) (lines []string) {
	for line := range strings.SplitSeq(example, "\n") {
		line, ok := strings.CutPrefix(line, "  lockstep ")
		if !ok {
			t.Fatalf("the example %q is not a lockstep command", line)
		}
		line, _, _ = strings.Cut(line, " > ")
		lines = append(lines, strings.ReplaceAll(line, "'", ""))
	}
	return lines
}

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	for _, command := range allCommands(rootCommand(io.Discard, io.Discard)) {
		t.Run(command.CommandPath(), func(t *testing.T) {
			for _, line := range exampleLines(t, command.Example) {
				found, args, err := rootCommand(io.Discard, io.Discard).Find(strings.Fields(line))
				testkit.Must(t, err)
				testkit.Must(t, found.ParseFlags(args))
				testkit.Must(t, found.ValidateArgs(found.Flags().Args()))
				if !strings.HasPrefix(found.CommandPath(), command.CommandPath()) {
					t.Errorf("%q is an example of another command", line)
				}
			}
		})
	}
}

func TestExamplesRun(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes long under emulation")
	}
	// These flags are added to the examples of a command to make them quick. The last value of a flag counts.
	quick := map[string]string{
		"run": "--replications 4", "pilot": "--events 50 --lanes 2", "hold": "--holds 10 --lanes 4", "markov": "--ops 10 --lanes 2",
		"parallel cqn": "--horizon 20", "parallel switch": "--cycles 2", "parallel hypercube": "--dim 6",
		"parallel trace cqn": "--horizon 10", "parallel trace circuit": "--cycles 3",
	}
	// These commands write the files that the examples of a command read.
	setUp := map[string][]string{
		"merge":              {"run examples/mm1.toml --replications 2 --shard 0/2 --out shard-0.lsr", "run examples/mm1.toml --replications 2 --shard 1/2 --out shard-1.lsr"},
		"parallel speculate": {"parallel trace cqn --switches 4 --jobs 64 --horizon 1500 --out work.csv"},
	}
	examples, err := filepath.Abs("../../examples")
	testkit.Must(t, err)
	root := rootCommand(io.Discard, io.Discard)
	for _, command := range allCommands(root) {
		name := strings.TrimPrefix(command.CommandPath(), "lockstep ")
		if name == "study" { // it takes minutes, and has its own tests with smaller designs
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			testkit.Must(t, os.CopyFS("examples", os.DirFS(examples)))
			for _, line := range setUp[name] {
				succeed(t, line)
			}
			for _, line := range exampleLines(t, command.Example) {
				found, _, err := root.Find(strings.Fields(line))
				testkit.Must(t, err)
				line += " " + quick[strings.TrimPrefix(found.CommandPath(), "lockstep ")]
				if status, _, stderr := lockstep(t, line); status != 0 {
					t.Errorf("%s: status %d, error %q", line, status, stderr)
				}
			}
		})
	}
}

func TestVersion(t *testing.T) {
	if text := succeed(t, "--version"); !strings.HasPrefix(text, "lockstep version ") || !strings.Contains(text, runtime.Version()) {
		t.Errorf("got %q", text)
	}
}
