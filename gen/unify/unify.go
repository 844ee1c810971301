// Package unify is the generator: it reads Go functions and models that are marked //lockstep:unify, and
// generates forms of them that run in SIMD lanes. Each such form is a kernel. A model has a kernel
// for each of its steps: starting a replication, running its events and, if it has a Finish method,
// finishing it.
//
// Most users want the command, cmd/unify. docs/guide/unify.md introduces it, and docs/reference/unify.md
// describes the subset of Go that it accepts and the code that it writes.
//
// This package drives the pipeline, whose stages are packages in gen/internal:
//  1. load type-checks the source and finds the marked functions.
//  2. frontend translates each into the representation of package tree.
//  3. opt optimizes the trees.
//  4. glue produces the text of the files. For the vector forms it calls lower, which turns a tree into
//     masked vector code, and then the register allocator and the back ends. For the pure-Go form of a
//     model it calls treetogo.
//
// Packages explain and copycheck produce the advice and the warnings.
package unify

import (
	"fmt"
	"go/scanner"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/copycheck"
	"github.com/lockstep/lockstep/gen/internal/explain"
	"github.com/lockstep/lockstep/gen/internal/glue"
	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/opt"
)

// Options change what is generated.
type Options struct {
	// Library lets unified code in other modules call the packages' functions,
	// even if none is marked.
	Library bool

	// PrintAfter names one of the optimizer's [Passes]. After that pass, each kernel is written as text to
	// Printed, or to standard output if Printed is nil. The format may change in any release.
	PrintAfter string
	Printed    io.Writer
	// Verify checks the optimizer's work after each pass.
	Verify bool
}

// Passes lists the optimizer's passes in their order. They may change in any release.
func Passes() []string { return opt.Names() }

// Generate computes the generated files of the packages that match the patterns, as the go command would
// match them in dir. It changes no file: see [Output.Write]. Errors in the source are returned as a
// [scanner.ErrorList].
func Generate(dir string, o Options, patterns ...string) (*Output, error) {
	if o.PrintAfter != "" && !slices.Contains(Passes(), o.PrintAfter) {
		return nil, fmt.Errorf("cannot print after the pass %q; name one of %s", o.PrintAfter, strings.Join(Passes(), ", "))
	}
	if o.Printed == nil {
		o.Printed = os.Stdout
	}
	program, err := load.Load(dir, patterns)
	if err != nil {
		return nil, err
	}
	g := &generator{Options: o, program: program, out: &Output{files: map[string][]byte{}}, embedded: map[*load.Package][]string{}}
	var translated []translation
	for _, pkg := range program.Roots {
		t, err := g.translate(pkg)
		if err != nil {
			return nil, err
		}
		translated = append(translated, t)
	}
	if len(g.problems) > 0 {
		return nil, distinct(g.problems)
	}
	for _, t := range translated {
		if err := g.emit(t); err != nil {
			return nil, err
		}
	}
	checked := slices.Concat(program.Roots, slices.Collect(maps.Keys(g.embedded)))
	g.out.warnings = distinct(copycheck.Find(program, checked))
	return g.out, nil
}

// A generator holds the state of one call of [Generate].
type generator struct {
	Options
	program  *load.Program
	out      *Output
	problems scanner.ErrorList          // errors in the user's source
	embedded map[*load.Package][]string // the files that each package embeds, once addSourceFiles has handled it
}

// emit adds three things to the output: the generated files of t's package, the files with which the
// packages that its kernels use embed their source, and the notes for [Output.Explain] and
// [Output.Costliest].
func (g *generator) emit(t translation) (err error) {
	g.out.dirs = append(g.out.dirs, t.pkg.Dir)
	toEmbed := t.sources.Packages()
	if g.Library {
		toEmbed = append(toEmbed, t.pkg)
	}
	for _, pkg := range toEmbed {
		if err := g.addSourceFiles(pkg); err != nil {
			return err
		}
	}
	if len(t.glue.Kernels) == 0 {
		return nil
	}

	for _, pkg := range t.sources.Packages() {
		use, err := t.sources.Use(pkg)
		if err != nil {
			return err
		}
		if missing := slices.DeleteFunc(slices.Clone(use.Files), func(name string) bool { return slices.Contains(g.embedded[pkg], name) }); pkg.Module.Main && len(missing) > 0 {
			return fmt.Errorf("the kernels depend on %s of %s, which is not embedded because it has no code in the subset; if a package-level variable is initialized by a call of a function in that file, give the variable an explicit type", missing[0], pkg.PkgPath)
		}
		t.glue.Uses = append(t.glue.Uses, glue.Use{Use: use, Dir: pkg.Dir})
	}
	files, err := glue.Files(t.glue)
	g.out.add(t.pkg.Dir, files)
	for _, k := range t.glue.Kernels {
		if k.PureGo { // a second form of a step that is already counted
			continue
		}
		g.out.Functions++
		for _, note := range explain.Notes(k.Tree) {
			g.out.notes.Add(note.Position, note.Message)
		}
		if k.Rare { // runs once in a replication, so its cost does not matter
			continue
		}
		for _, note := range explain.Costliest(k.Tree, glue.Subject(k)) {
			g.out.costliest.Add(note.Position, note.Message)
		}
	}
	return err
}

// addSourceFiles adds to the output the generated files with which pkg embeds its source, for the
// run-time check for stale kernels. It does nothing if pkg is outside the main module or has been
// handled already.
func (g *generator) addSourceFiles(pkg *load.Package) error {
	if _, done := g.embedded[pkg]; done || !pkg.Module.Main {
		return nil
	}
	embedding := g.program.Embedding(pkg)
	files, err := glue.SourceFiles(pkg, embedding)
	g.embedded[pkg] = embedding.Files
	g.out.add(pkg.Dir, files)
	return err
}

// distinct sorts list by position, in place. It returns the messages without those that repeat another
// on the same line, as happens when a function is inlined more than once.
func distinct(list scanner.ErrorList) (kept scanner.ErrorList) {
	list.Sort()
	seen := map[string]bool{}
	for _, message := range list {
		if key := fmt.Sprint(message.Pos.Filename, ":", message.Pos.Line, message.Msg); !seen[key] {
			seen[key], kept = true, append(kept, message)
		}
	}
	return kept
}
