//go:build linux || darwin

package main

import (
	"fmt"
	"strings"
	"testing"
)

func TestAnOutputThatIsRedirectedKeepsTheLog(t *testing.T) {
	s := newScriptRunner(t)
	s.succeed(t, "lockstep run shop.toml --out shop.lsr && ln -s /dev/stdout link")
	for _, command := range []string{
		"run shop.toml --csv=%s", "run shop.toml --report %s", "merge shop.lsr --csv=%s", "parallel trace cqn --processors 2 --horizon 20 --out %s",
	} {
		s.succeed(t, "lockstep "+fmt.Sprintf(command, "plain"))
		want := s.read(t, "plain")
		for _, c := range []struct{ path, descriptor, operator string }{
			{"/dev/stdout", "1", ">>"}, {"/dev/stdout", "1", ">"}, {"/dev/stderr", "2", ">"}, {"/dev/fd/5", "5", ">"}, {"link", "1", ">>"}, {"job.log", "1", ">"},
		} {
			script := fmt.Sprintf("rm -f job.log; (echo earlier >&%s; lockstep %s || exit; echo later >&%[1]s) %[1]s%[3]s job.log",
				c.descriptor, fmt.Sprintf(command, c.path), c.operator)
			s.succeed(t, script)
			if log := s.read(t, "job.log"); !strings.HasPrefix(log, "earlier\n") || !strings.Contains(log, want) || !strings.HasSuffix(log, "\nlater\n") {
				t.Errorf("%s: the log has %.300q", script, log)
			}
		}
	}
}

func TestRejectedDescriptors(t *testing.T) {
	s := newScriptRunner(t)
	for flags, want := range map[string]string{
		"--csv=/dev/stdin < job.log":    "descriptor 0 is not open for writing",
		"--report /dev/fd/77":           "descriptor 77 is not open for writing",
		"--out /dev/stdout >> job.log":  "give the result file a name of its own",
		"--out empty.lsr >> empty.lsr":  "give the result file a name of its own",
		"--csv=/dev/stdout >>shop.toml": "is also the input",
	} {
		s.write(t, "job.log", "earlier\n")
		if state, _, stderr := s.run(t, "lockstep run shop.toml "+flags); state.ExitCode() != 2 || !strings.Contains(stderr, want) || s.read(t, "job.log") != "earlier\n" {
			t.Errorf("%s: %v, %q", flags, state, stderr)
		}
	}
}
