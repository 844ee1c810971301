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

func TestParallelRejectsAnUnknownCommand(t *testing.T) {
	rejects(t, "parallel guess", `unknown command "guess" for "lockstep parallel"`)
	rejects(t, "parallel speculat", `did you mean "speculate"?`)
	rejects(t, "help parallel guess", `unknown command "guess"`)
}
