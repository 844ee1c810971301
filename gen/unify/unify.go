// Package unify is the unifier: it reads Go functions that are marked
// //lockstep:unify, and writes forms of them that run in SIMD lanes.
//
// Most users want the command, cmd/unify. The manual's pages unify.md and
// subset.md describe what it reads and writes.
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

	// PrintAfter names one of the optimizer's [Passes], after which each kernel is written to
	// Printed, or else to standard output. The form of that text is not promised.
	PrintAfter string
	Printed    io.Writer
	// Verify checks the optimizer's work after each pass.
	Verify bool
}

// Passes lists the optimizer's passes in their order. They may change in any release.
func Passes() []string { return opt.Names() }

// Generate works out the generated files of the packages that match the
// patterns, as the go command would match them in dir. It changes no file.
// Faults in the source come back as a [scanner.ErrorList].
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

type generator struct {
	Options
	program  *load.Program
	out      *Output
	problems scanner.ErrorList
	embedded map[*load.Package][]string // the files of those that have been registered
}

func (g *generator) emit(t translation) (err error) {
	g.out.dirs = append(g.out.dirs, t.pkg.Dir)
	registered := t.sources.Packages()
	if g.Library {
		registered = append(registered, t.pkg)
	}
	for _, pkg := range registered {
		if err := g.register(pkg); err != nil {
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
			return fmt.Errorf("the kernels depend on %s of %s, which has nothing that unified code can run; if a call there initializes a package-level variable, declare that with its type", missing[0], pkg.PkgPath)
		}
		t.glue.Uses = append(t.glue.Uses, glue.Use{Use: use, Dir: pkg.Dir})
	}
	files, err := glue.Files(t.glue)
	g.out.add(t.pkg.Dir, files)
	for _, k := range t.glue.Kernels {
		if k.Portable {
			continue
		}
		g.out.Functions++
		for _, note := range explain.Notes(k.Tree) {
			g.out.notes.Add(note.Position, note.What)
		}
		if k.Rare {
			continue
		}
		for _, note := range explain.Costliest(k.Tree, glue.Subject(k)) {
			g.out.costliest.Add(note.Position, note.What)
		}
	}
	return err
}

// register adds the files with which a package of the main module embeds its source.
func (g *generator) register(pkg *load.Package) error {
	if _, done := g.embedded[pkg]; done || !pkg.Module.Main {
		return nil
	}
	embedding := g.program.Embedding(pkg)
	files, err := glue.SourceFiles(pkg, embedding)
	g.embedded[pkg] = embedding.Files
	g.out.add(pkg.Dir, files)
	return err
}

// distinct sorts messages by place, and drops those that inlining has repeated.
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
