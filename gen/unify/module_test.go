package unify_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/gen/unify"
)

// run runs the go command in the module.
func (m module) run(t *testing.T, args ...string) (output string, err error) {
	text, err := m.goCommand(t, args...).CombinedOutput()
	return string(text), err
}

func (m module) succeed(t *testing.T, args ...string) string {
	t.Helper()
	output, err := m.run(t, args...)
	if err != nil {
		t.Fatalf("go %v: %v\n%s", args, err, output)
	}
	return output
}

func (m module) edit(t *testing.T, name, pattern, replacement string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(m.dir, name))
	must(t, err)
	edited := regexp.MustCompile(pattern).ReplaceAllString(string(text), replacement)
	if edited == string(text) {
		t.Fatalf("%s has no %s", name, pattern)
	}
	m.write(t, name, edited)
}

func TestGuaranteesOfLaneForms(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.add(t, "guarantees")
	must(t, m.generate())
	onEachTarget(t, func(t *testing.T, on target) {
		tests := m.goCommand(t, "test", "-vet=off", "-timeout=1m", "-exec="+strings.Join(on.emulator, " "), "./...")
		tests.Env = append(tests.Env, "GOARCH="+on.arch)
		if output, err := tests.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
	})
}

// generateLine is a constant so that the directive does not start a line of this file, where go generate
// would run it.
const generateLine = "//go:generate go tool unify"

// newAccountModule returns a module with a marked method, account.add. Once generated, its program
// prints 12 twice.
func newAccountModule(t *testing.T) module {
	m := newModule(t)
	m.write(t, "rates/rates.go", "package rates\n\nfunc Double(x int) int { return 2 * x }\n")
	m.write(t, "model.go", `package main

`+generateLine+`

import "scratch/rates"

type account struct{ balance int }

//lockstep:unify
func (a *account) add(x int) int {
	a.balance += max(rates.Double(x), 0)
	return a.balance
}
`)
	m.write(t, "main.go", `package main

import (
	"fmt"

	"`+lockstep+`/lanes"
)

func main() {
	for range 2 {
		accounts, x := newAccountLanes(1), []int{5}
		accounts.SetLane(0, account{balance: 2})
		accounts.add(lanes.All(1), x, x)
		fmt.Println(x[0])
	}
}
`)
	return m
}

func TestToolInAnotherModule(t *testing.T) {
	t.Parallel()
	m := newAccountModule(t)
	if output, err := m.run(t, "tool", "unify", "-check"); err == nil || !strings.Contains(output, "lockstep_gen.go is out of date") {
		t.Errorf("before go generate, -check gave %v and %q", err, output)
	}
	m.succeed(t, "generate", "./...")
	m.succeed(t, "tool", "unify", "-check", "./...")
	if full() { // the first go vet on a machine analyses the standard library
		m.succeed(t, "vet", "./...")
	}
	if got := m.succeed(t, "run", "."); got != "12\n12\n" {
		t.Errorf("got %q", got)
	}
}

func TestOnlyGeneratedFilesAreReplaced(t *testing.T) {
	t.Parallel()
	m := newAccountModule(t)
	const mine = "package main\n\nvar mine int\n"
	m.write(t, "lockstep_gen.go", mine)
	err := m.generate()
	if text, _ := os.ReadFile(filepath.Join(m.dir, "lockstep_gen.go")); string(text) != mine || err == nil || !strings.Contains(err.Error(), "in the way") {
		t.Errorf("got the error %v, and the file has %.80q", err, text)
	}
}

func TestUnmarkingRemovesTheKernels(t *testing.T) {
	t.Parallel()
	m := newAccountModule(t)
	must(t, m.generate())
	m.edit(t, "model.go", "//lockstep:unify\n", "")
	must(t, m.generate())
	if left, _ := filepath.Glob(filepath.Join(m.dir, "lockstep_*")); len(left) != 1 || filepath.Base(left[0]) != "lockstep_source_gen.go" {
		t.Errorf("%v are left, want only the file that other packages may need", left)
	}
}

func TestCommittedKernelsAreCurrent(t *testing.T) {
	skipUnlessFull(t)
	t.Parallel()
	if files := stale(t, "../.."); files != nil {
		t.Errorf("run go generate ./... for %v", files)
	}
}

// stale returns the generated files under dir that are out of date.
func stale(t *testing.T, dir string) []string {
	output, err := unify.Generate(dir, unify.Options{}, "./...")
	must(t, err)
	files, err := output.Stale()
	must(t, err)
	return files
}
