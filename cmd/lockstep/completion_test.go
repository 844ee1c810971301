package main

import (
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
)

func TestCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"run m":           "toml\n:8\n",
		"check a.toml m":  "toml\n:8\n",
		"run --report a":  "html\n:8\n",
		"run --isa g":     "go\n:4\n",
		"hold --dist e":   "triangular\nconstant\n:4\n",
		"hold --queue s":  strings.Join(calendar.Names(), "\n") + "\nauto\n:4\n",
		"study --out dir": ":16\n",
		"study --paper u": "unification\ncalendars\n:4\n",
	} {
		if status, stdout, _ := lockstep(t, "__complete "+line); status != 0 || !strings.HasSuffix(stdout, want) {
			t.Errorf("%s: status %d, output %q; want %q", line, status, stdout, want)
		}
	}
	if script := succeed(t, "completion bash"); !strings.Contains(script, "__start_lockstep") {
		t.Errorf("the script is %.80q", script)
	}
	if status, _, stderr := lockstep(t, "completion tcsh"); status != 2 || !strings.Contains(stderr, "use bash") {
		t.Errorf("status %d, error %q", status, stderr)
	}
}
