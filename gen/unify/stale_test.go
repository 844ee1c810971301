package unify_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// newPromotedMethodModule is like newAccountModule, but account.add also calls fee, a method that is
// promoted through two embedded fields. account embeds a further type, extras, which has no methods.
func newPromotedMethodModule(t *testing.T) module {
	m := newAccountModule(t)
	m.edit(t, "model.go", `\{ balance int \}`, "{\n\tbalance int\n\ttariff\n\textras\n}")
	m.edit(t, "model.go", `, 0\)`, ", 0) + a.fee() + struct{ tariff; loose }{}.fee() + int(int8(a.balance+254))")
	m.write(t, "tariff.go", "package main\n\ntype base struct{}\n\nfunc (base) fee() int { return 0 }\n\ntype tariff struct{ base }\n\ntype extras struct{}\n\ntype loose struct{}\n")
	return m
}

func (m module) rename(t *testing.T, from, to string) {
	must(t, os.Rename(filepath.Join(m.dir, from), filepath.Join(m.dir, to)))
}

func TestStaleCodeNeverRuns(t *testing.T) {
	t.Parallel()
	const mainChanged = "the source of scratch has changed"
	adding := func(declaration string) func(*testing.T, module) {
		return func(t *testing.T, m module) { m.write(t, "new.go", "package main\n\n"+declaration+"\n") }
	}
	for name, c := range map[string]struct {
		change       func(*testing.T, module)
		reason, want string // a part of the warning, and the number that the changed source prints
	}{
		"function": {func(t *testing.T, m module) { m.edit(t, "model.go", `\+=`, "-=") }, mainChanged, "-8"},
		"callee":   {func(t *testing.T, m module) { m.edit(t, "rates/rates.go", "2", "3") }, "the source of scratch/rates has changed", "17"},
		"fields":   {func(t *testing.T, m module) { m.edit(t, "model.go", "\tbalance", "\towner, balance") }, mainChanged, "12"},
		"renamed file": {func(t *testing.T, m module) {
			m.edit(t, "tariff.go", "return 0", "return 1")
			m.rename(t, "tariff.go", "fees.go")
		}, mainChanged, "14"},
		"build constraint": {func(t *testing.T, m module) {
			m.edit(t, "rates/rates.go", "^", "//go:build ignore\n\n")
			m.write(t, "rates/other.go", "package rates\n\nfunc Double(x int) int { return x }\n")
		}, "the source of scratch/rates has changed", "7"},
		"hidden type":                     {adding("type int8 = int16"), mainChanged, "268"},
		"method in an unnamed struct":     {adding("func (loose) fee() int { return 4 }"), mainChanged, "16"},
		"hidden built-in":                 {adding("func max(x, y int) int { return y }"), mainChanged, "2"},
		"method of the type":              {adding("func (*account) fee() int { return 1 }"), mainChanged, "13"},
		"method of an embedded type":      {adding("func (tariff) fee() int { return 2 }"), mainChanged, "16"},
		"method of another embedded type": {adding("func (extras) fee() int { return 3 }"), mainChanged, "15"},
		"release":                         {func(t *testing.T, m module) { m.edit(t, "lockstep_gen.go", `Version: \d+`, "Version: 0") }, "another release", "12"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := newPromotedMethodModule(t)
			must(t, m.generate())
			c.change(t, m)
			warning, rest, _ := strings.Cut(m.succeed(t, "run", "-ldflags=-w", "."), "\n")
			if !strings.Contains(warning, c.reason) || rest != strings.Repeat(c.want+"\n", 2) {
				t.Errorf("got %q and %q, want one warning with %q, and %s twice", warning, rest, c.reason, c.want)
			}
			if stale(t, m.dir, "./...") == nil {
				t.Error("no file counts as stale")
			}
		})
	}
}

func TestShadowingWithoutARunTimeGuardStopsTheBuild(t *testing.T) {
	t.Parallel()
	m := newAccountModule(t)
	m.edit(t, "rates/rates.go", `(?s)\{ return 2.*`, `{
	if x < 0 {
		panic(x)
	}
	var s scale[int]
	return s.factor() * x * len([1]int{})
}

type two struct{}

func (two) factor() int { return 2 }

type scale[T comparable] struct{ two }
`)
	must(t, m.generate())
	if got := m.succeed(t, "run", "-ldflags=-w", "."); got != "12\n12\n" {
		t.Errorf("got %q", got)
	}
	for _, declaration := range []string{"func (scale[T]) factor() int { return 3 }", "func panic(int) {}", "func len([1]int) int { return 2 }"} {
		m.write(t, "rates/new.go", "package rates\n\n"+declaration+"\n")
		if output, err := m.run(t, "build", "./rates"); err == nil || !strings.Contains(output, "lockstep_source_gen.go") {
			t.Errorf("with %s: got %v and %q", declaration, err, output)
		}
	}
}

func TestCommentsAndOtherFilesMayChange(t *testing.T) {
	t.Parallel()
	m := newAccountModule(t)
	m.edit(t, "model.go", "\treturn a", "\t_ = 1 / x\n$0")
	must(t, m.generate())
	m.edit(t, "main.go", "balance: 2", "balance: 3")
	m.edit(t, "rates/rates.go", "func", "// Double doubles.\nfunc")
	m.edit(t, "model.go", "type account", "// An account\n// has a balance.\n$0")
	m.edit(t, "model.go", "\n", "\r\n")
	if got, files := m.succeed(t, "run", "-ldflags=-w", "."), stale(t, m.dir, "./..."); got != "13\n13\n" || files != nil {
		t.Errorf("got %q, and the stale files %v", got, files)
	}
	m.edit(t, "main.go", `\{5\}`, "{0}")
	if output, _ := m.run(t, "run", "-ldflags=-w", "."); !strings.Contains(output, "model.go:14") || strings.Contains(output, "out of date") {
		t.Errorf("the division on line 14 gives %.300q", output)
	}
}

func TestOnlyReachableFilesAreEmbedded(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write(t, "main.go", userModel)
	addSiblings := func(number string) {
		m.write(t, "main"+number+"_test.go", "package main\n\n// Not for the binary.\n")
		m.write(t, "aux."+number+"go", "package main\n\n// Not for the binary.\n")
		m.write(t, "my_"+number+"main.go", "package main\n\n// Not for the binary.\n")
		m.write(t, "main.go."+number+"orig", "Not for the binary.\n")
		m.write(t, "elsewhere/linked.txt", "package main\n\n// Not for the binary.\n")
		if err := os.Symlink("elsewhere/linked.txt", filepath.Join(m.dir, "linked"+number+".go")); err != nil {
			t.Skip(err)
		}
	}
	addSiblings("")
	must(t, m.generate())
	addSiblings("2.")
	command := m.build(t, target{})
	program, err := os.ReadFile(command[0])
	must(t, err)
	for _, text := range []string{"Not for the binary", "func (s *scheduler) ", "Code generated by lockstep/unify. DO NOT EDIT.\n\npackage"} {
		if bytes.Contains(program, []byte(text)) {
			t.Errorf("the program has %q", text)
		}
	}
	if got := m.succeed(t, "run", "."); got != "lanes 20 <nil>\n" {
		t.Errorf("got %q", got)
	}

	m.write(t, "aux.go", "package main\n\nconst id = 21\n")
	m.edit(t, "main.go", "21", "id")
	if err := m.generate(); err == nil || !strings.Contains(err.Error(), "id is declared in aux.go, which is named in a way that not every system allows") {
		t.Errorf("got the error %v", err)
	}
}

func TestATableMayGetItsTypeFromAnyFunction(t *testing.T) {
	t.Parallel()
	m := newAccountModule(t)
	m.write(t, "rates/make.go", "package rates\n\nfunc Make(string) []int { return make([]int, 1) }\n")
	m.write(t, "rates/name.go", "package rates\n\nfunc Name() string { return \"\" }\n")
	m.edit(t, "model.go", "type account", "var floors = rates.Make(rates.Name())\n\n$0")
	m.edit(t, "model.go", `, 0\)`, ", floors[0])")
	must(t, m.generate())
	if got := m.succeed(t, "run", "-ldflags=-w", "."); got != "12\n12\n" {
		t.Errorf("got %q", got)
	}
}
