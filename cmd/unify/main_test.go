package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// inModule moves the test to a new module with one file.
func inModule(t *testing.T, source string) {
	t.Chdir(t.TempDir())
	t.Setenv("GOWORK", "off")
	for name, text := range map[string]string{"go.mod": "module scratch\n\ngo 1.26\n", "model.go": "package model\n\n" + source} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// expect runs unify with the arguments in line. It checks the exit status, and that each output starts
// with the given text, or is empty if that text is.
func expect(t *testing.T, line string, status int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	got := run(strings.Fields(line), &out, &errs)
	starts := func(text, want string) bool { return strings.HasPrefix(text, want) && (want != "" || text == "") }
	if got != status || !starts(out.String(), stdout) || !starts(errs.String(), stderr) {
		t.Errorf("unify %s: status %d, output %q, error %q; want %d, %q and %q", line, got, &out, &errs, status, stdout, stderr)
	}
}

func TestFlags(t *testing.T) {
	inModule(t, "//lockstep:unify\nfunc At(s []int, i int) int { return s[i] }\n")
	expect(t, "-explain", 0, "The lines that cost most in lanes, if every branch runs in every event:\nmodel.go:4:", "")
	expect(t, "-verify -print simplify", 0, "func At {\n", "")
	expect(t, "-print nothing", 2, "", `unify: cannot print after the pass "nothing"; name one of simplify, `)
	expect(t, "-check", 1, "", "unify: _lockstep_source_gen.anchor is out of date; run go generate\nunify: lockstep_gen.go is out of date; run go generate\n")
	if files, _ := filepath.Glob("lockstep_*"); files != nil {
		t.Errorf("-explain, -print and -check wrote %v", files)
	}
	expect(t, "", 0, "", "")
	expect(t, "-check ./...", 0, "", "")
}

func TestRejection(t *testing.T) {
	inModule(t, "//lockstep:unify\nfunc Start() {\n\tgo Start()\n}\n")
	expect(t, "", 2, "", "model.go:5:2: cannot unify a goroutine; ")
}

func TestNothingMarked(t *testing.T) {
	inModule(t, "func Double(x int) int { return 2 * x }\n")
	expect(t, "", 0, "", "unify: nothing is marked")
	expect(t, "-library -check", 1, "", "unify: _lockstep_source_gen.anchor is out of date; run go generate\nunify: lockstep_source_gen.go is out of date")
	expect(t, "-library", 0, "", "")
	expect(t, "-library -check", 0, "", "")
}

func TestBadUsage(t *testing.T) {
	inModule(t, "func Broken( {}\n")
	expect(t, "-help", 0, "", "Usage: unify")
	expect(t, "-wide", 2, "", "flag provided but not defined: -wide")
	expect(t, ". -check", 2, "", "unify: -check is not a package")
	expect(t, "model.go", 2, "", "unify: model.go is not a package")
	expect(t, "./absent", 2, "", "unify: ")
	expect(t, "", 2, "", "model.go:3:")
}
