// Package unify is the unifier: it reads Go functions that are marked
// //lockstep:unify, and writes forms of them that run in SIMD lanes.
//
// Most users want the command, cmd/unify. The manual's pages unify.md and
// subset.md describe what it reads and writes.
package unify

import (
	"go/scanner"
	"go/types"
	"path/filepath"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/front"
	"github.com/lockstep/lockstep/gen/internal/glue"
	"github.com/lockstep/lockstep/gen/internal/load"
)

// Options change what is generated.
type Options struct {
	// Library lets unified code in other modules call the packages' functions,
	// even if none is marked.
	Library bool
}

// Generate works out the generated files of the packages that match the
// patterns, as the go command would match them in dir. It changes no file.
// Faults in the source come back as a [scanner.ErrorList].
func Generate(dir string, o Options, patterns ...string) (*Output, error) {
	program, err := load.Load(dir, patterns)
	if err != nil {
		return nil, err
	}
	g := &generator{Options: o, program: program, out: &Output{files: map[string][]byte{}}}
	var translated []translation
	for _, pkg := range program.Roots {
		translated = append(translated, g.translate(pkg))
	}
	if len(g.problems) > 0 {
		return nil, distinct(g.problems)
	}
	for _, t := range translated {
		if err := g.emit(t); err != nil {
			return nil, err
		}
	}
	return g.out, nil
}

type generator struct {
	Options
	program  *load.Program
	out      *Output
	problems scanner.ErrorList
}

// A translation is a package whose kernels are ready for the back ends.
type translation struct {
	pkg     *load.Package
	glue    glue.Package
	sources *load.Sources
}

func (g *generator) translate(pkg *load.Package) translation {
	marks, problems := g.program.Marks(pkg)
	g.problems = append(g.problems, problems...)
	t := translation{pkg, glue.Package{Package: pkg.Types}, g.program.NewSources()}
	translate := func(m load.Marked, o front.Options) *front.Kernel {
		o.Program, o.Sources = g.program, t.sources
		k, problems := front.Translate(o, m)
		g.problems = append(g.problems, problems...)
		return k
	}

	// Where a receiver keeps a slice depends on how all its methods index it, and
	// the features of a model's event list on all its steps. So the first translation
	// has every slice in rows, and no features.
	methods, features := map[*types.Named][]*front.Kernel{}, map[*types.TypeName]front.Features{}
	for _, m := range marks {
		k := translate(m, front.Options{InRows: func(int64) bool { return true }})
		if k == nil {
			continue
		}
		if t.glue.Kernels = append(t.glue.Kernels, k); len(k.Slices) > 0 {
			methods[front.ReceiverType(k.Func)] = append(methods[front.ReceiverType(k.Func)], k)
		}
		if k.Model != nil {
			t.sources.Assume("Finish")
			features[k.Model] = features[k.Model].Union(k.Features)
		}
	}
	for i, k := range t.glue.Kernels {
		switch {
		case len(g.problems) > 0:
		case len(k.Slices) > 0:
			t.glue.Kernels[i] = translate(k.Marked, front.Options{InRows: front.WantRows(methods[front.ReceiverType(k.Func)])})
		case features[k.Model] != front.Features{}:
			t.glue.Kernels[i] = translate(k.Marked, front.Options{Features: features[k.Model]})
		}
	}
	if len(g.problems) == 0 {
		g.problems = glue.Clashes(g.program.Fset, t.glue)
	}
	return t
}

func (g *generator) emit(t translation) (err error) {
	g.out.dirs = append(g.out.dirs, t.pkg.Dir)
	registered := t.sources.Packages()
	if g.Library {
		registered = append(registered, t.pkg)
	}
	for _, pkg := range registered {
		if pkg.Module.Main {
			if g.out.files[filepath.Join(pkg.Dir, load.SourceFile)], err = glue.SourceFile(pkg.Types); err != nil {
				return err
			}
		}
	}
	if len(t.glue.Kernels) == 0 {
		return nil
	}

	if t.glue.Uses, err = t.sources.Uses(); err != nil {
		return err
	}
	files, err := glue.Files(t.glue)
	for name, text := range files {
		g.out.files[filepath.Join(t.pkg.Dir, name)] = text
	}
	for _, k := range t.glue.Kernels {
		g.out.Functions++
		for _, note := range k.Tree.Explain() {
			// What package sim does for a model is nothing that its author can change.
			if k.Model == nil || !strings.HasPrefix(note.Filename, g.program.PackageOf(k.Func).Dir+string(filepath.Separator)) || filepath.Dir(note.Filename) == t.pkg.Dir {
				g.out.notes.Add(note.Position, note.What)
			}
		}
	}
	return err
}

// distinct sorts messages by place, and drops those that inlining has repeated.
func distinct(list scanner.ErrorList) (kept scanner.ErrorList) {
	list.Sort()
	for i, message := range list {
		if i == 0 || message.Pos.Filename != list[i-1].Pos.Filename || message.Pos.Line != list[i-1].Pos.Line || message.Msg != list[i-1].Msg {
			kept = append(kept, message)
		}
	}
	return kept
}
