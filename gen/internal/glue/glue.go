// Package glue writes the files that unify adds to a package: the kernels, and
// the Go that stands between them and their callers.
//
// That Go names as little of the package as it can, and no field, so that it
// still builds after the source has changed.
package glue

import (
	"go/types"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/lower"
	"github.com/lockstep/lockstep/gen/internal/treetogo"
)

// Pattern matches the names of the Go and assembly files that unify writes.
const Pattern = "lockstep_*gen*"

const stem = "lockstep_gen"

var dialect = compile.Dialect{Generator: load.Generator, Prefix: "_", Frame: "_frame", Exit: "_rt."}

// A Package is the kernels of one package.
type Package struct {
	*types.Package
	Kernels []*frontend.Kernel
	Uses    []Use
	Kinds   map[*types.TypeName]map[uint8]string // the names of each model's kinds of event
}

// Files returns a package's kernels and the Go around them, by name.
func Files(p Package) (map[string][]byte, error) {
	w := newWriter(p)
	var kernels []compile.Kernel
	var portable strings.Builder
	lines := comments{}
	for _, k := range p.Kernels {
		if lines.read(k.Tree); k.Portable {
			portable.WriteString(treetogo.Declarations(k.Tree, "_"+w.symbol(k), "_kernel"+w.symbol(k), lines.of))
			continue
		}
		kernels = append(kernels, compile.Kernel{
			Name: w.symbol(k), Doc: "runs " + title(k) + " in the active lanes.", VectorsOnly: k.Model != nil,
			Body: lower.Kernel(k.Tree, k.Entry, lower.Options{Counted: k.Profile, PairBelow: pairBelow(k), Comment: lines.of}),
		})
	}
	if portable.Len() > 0 {
		portable.WriteString(treetogo.Helpers)
	}
	unit, err := compile.Compile(dialect, kernels)
	if err != nil {
		return nil, err
	}
	assembly, err := unit.Assembly()
	if err != nil {
		return nil, err
	}

	files := map[string][]byte{}
	for arch, text := range assembly {
		files[stem+"_"+arch+".s"] = text
	}
	add := func(name, constraint, declarations string) {
		if err == nil {
			files[name], err = w.goFile(constraint, declarations)
		}
	}
	add(stem+".go", "", w.laneForms()+w.descriptions())
	add("lockstep_kernels_gen.go", "", unit.Frames()+unit.Portable()+dialect.Helpers()+portable.String())
	for _, arch := range compile.Archs {
		add(stem+"_"+arch.Name+".go", arch.Constraint, unit.Dispatch(arch))
	}
	return files, err
}

func (w *writer) goFile(constraint, declarations string) ([]byte, error) {
	return compile.GoFile{
		Generator: load.Generator, Constraint: constraint, Package: w.Name(), Imports: w.imports, Declarations: declarations,
	}.Bytes()
}

func (w *writer) laneForms() string {
	var text strings.Builder
	declared, registered := map[*types.Named]bool{}, map[*types.TypeName]bool{}
	for _, k := range w.Kernels {
		if k.Model != nil {
			if !registered[k.Model] {
				registered[k.Model] = true
				text.WriteString(w.model(k.Model))
			}
			continue
		}
		if receiver := receiverOf(k); receiver != nil && !declared[receiver] {
			declared[receiver] = true
			text.WriteString(w.stateType(receiver))
		}
		text.WriteString(w.laneForm(k, false))
		if k.Profile {
			text.WriteString(w.laneForm(k, true))
		}
	}
	return text.String()
}
