package main

import (
	"strings"
	"testing"
)

func TestParallelAlonePrintsItsHelp(t *testing.T) {
	if text := succeed(t, "parallel"); !strings.Contains(text, "lockstep parallel") || text != succeed(t, "help parallel") {
		t.Errorf("got\n%s", text)
	}
}

// refuses checks that a command line is bad usage or input, and that its error has some words.
func refuses(t *testing.T, line, want string) {
	t.Helper()
	if status, stdout, stderr := lockstep(t, line); status != 2 || stdout != "" || !strings.Contains(stderr, want) {
		t.Errorf("%s: status %d, output %q, error %q; want 2, none, and %q", line, status, stdout, stderr, want)
	}
}

func TestParallelRefusesAnUnknownCommand(t *testing.T) {
	refuses(t, "parallel guess", `unknown command "guess" for "lockstep parallel"`)
	refuses(t, "parallel speculat", `did you mean "speculate"?`)
	refuses(t, "help parallel guess", `unknown command "guess"`)
}
