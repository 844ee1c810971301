//go:build linux || darwin

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// TestMain makes the test binary act as the command when it is started by the name lockstep.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "lockstep" {
		main()
	}
	m.Run()
}

// A scriptRunner runs shell scripts with the command on the PATH, in a temporary directory that
// contains shop.toml.
type scriptRunner struct{ dir, bin string }

func newScriptRunner(t *testing.T) scriptRunner {
	if testing.Short() {
		t.Skip("an emulated program may not be able to start itself")
	}
	s := scriptRunner{t.TempDir(), t.TempDir()}
	self, err := os.Executable()
	testkit.Must(t, err)
	testkit.Must(t, os.Symlink(self, filepath.Join(s.bin, "lockstep")))
	model, err := os.ReadFile("testdata/shop.toml")
	testkit.Must(t, err)
	s.write(t, "shop.toml", string(model))
	return s
}

func (s scriptRunner) write(t *testing.T, name, text string) {
	testkit.Must(t, os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o666))
}

func (s scriptRunner) read(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join(s.dir, name))
	testkit.Must(t, err)
	return string(text)
}

func (s scriptRunner) run(t *testing.T, script string) (state *os.ProcessState, stdout, stderr string) {
	var out, errs strings.Builder
	command := exec.CommandContext(t.Context(), "sh", "-c", script)
	command.Dir, command.Stdout, command.Stderr = s.dir, &out, &errs
	command.Env = append(command.Environ(), "PATH="+s.bin+":"+os.Getenv("PATH"))
	if err := command.Run(); command.ProcessState == nil {
		t.Fatal(err)
	}
	return command.ProcessState, out.String(), errs.String()
}

func (s scriptRunner) succeed(t *testing.T, script string) (stdout string) {
	t.Helper()
	state, stdout, stderr := s.run(t, script)
	if !state.Success() {
		t.Fatalf("%s: %v: %.2000s", script, state, stderr)
	}
	return stdout
}
