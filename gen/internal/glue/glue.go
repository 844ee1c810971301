// Package glue is the generator's last stage. It writes the files that unify adds to a package: the
// kernels, which it has the back ends compile, and the Go code that connects them to their callers.
//
// For a marked function F, that code is the lane form FLanes, which users call to run F in many lanes
// (laneform.go). For marked methods it is a type that holds one receiver for each lane (state.go), and
// for a model it is a registration of its kernels, called steps, with the run time, package lanes/rt
// (model.go). sourcefile.go and guards.go write the file that supports the check for stale code:
// kernels whose source has since changed.
//
// A kernel takes one argument, its frame: a generated struct with a field for each input and output. A
// table is memory that a kernel only reads, such as a package-level variable. A word of a receiver is
// kept in rows if the lanes' copies of it lie side by side, and not each in its lane's Go value.
//
// The generated Go refers to as few of the package's names as possible, and to no struct field, so that
// it still builds after the source has changed.
package glue

import (
	"go/types"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/lower"
	"github.com/lockstep/lockstep/gen/internal/treetogo"
)

// Pattern matches the names of the Go and assembly files that unify writes.
const Pattern = "lockstep_*gen*"

// baseName is the stem of most generated files' names.
const baseName = "lockstep_gen"

// dialect holds the prefixes of the names in generated code. Each starts with an underscore, to avoid
// the user's names.
var dialect = codegen.Dialect{Generator: load.Generator, Prefix: "_", Frame: "_frame", Exit: "_rt."}

// A Package is the input of [Files]: one package's kernels and what they depend on.
type Package struct {
	*types.Package
	Kernels []*frontend.Kernel
	Uses    []Use                                // the source files on which the kernels depend
	Kinds   map[*types.TypeName]map[uint8]string // for each model, the name of each value of sim.Kind
}

// Files returns the contents of the generated files with p's kernels and their glue, by file name.
func Files(p Package) (map[string][]byte, error) {
	w := newWriter(p)
	var kernels []codegen.Kernel
	var pureGo strings.Builder
	comments := sourceComments{}
	for _, k := range p.Kernels {
		comments.read(k.Tree)
		if k.PureGo {
			pureGo.WriteString(treetogo.Declarations(k.Tree, "_"+w.symbol(k), "_kernel"+w.symbol(k), comments.forSite))
			continue
		}
		kernels = append(kernels, codegen.Kernel{
			Name: w.symbol(k), Doc: "runs " + title(k) + " in the active lanes.", VectorsOnly: k.Model != nil,
			Body: lower.Kernel(k.Tree, k.Entry, lower.Options{Counted: k.Profile, PairBelow: pairBelow(k), Comment: comments.forSite}),
		})
	}
	if pureGo.Len() > 0 {
		pureGo.WriteString(treetogo.Helpers)
	}
	unit, err := codegen.Compile(dialect, kernels)
	if err != nil {
		return nil, err
	}
	assembly, err := unit.Assembly()
	if err != nil {
		return nil, err
	}

	files := map[string][]byte{}
	for arch, text := range assembly {
		files[baseName+"_"+arch+".s"] = text
	}
	add := func(name, constraint, declarations string) {
		if err == nil {
			files[name], err = w.goFile(constraint, declarations)
		}
	}
	add(baseName+".go", "", w.laneForms()+w.descriptions())
	add("lockstep_kernels_gen.go", "", unit.Frames()+unit.PureGo()+dialect.Helpers()+pureGo.String())
	for _, arch := range codegen.Archs {
		add(baseName+"_"+arch.Name+".go", arch.Constraint, unit.Dispatch(arch))
	}
	return files, err
}

func (w *writer) goFile(constraint, declarations string) ([]byte, error) {
	return codegen.GoFile{
		Generator: load.Generator, Constraint: constraint, Package: w.Name(), Imports: w.imports, Declarations: declarations,
	}.Bytes()
}

// laneForms returns the lane forms of all marked functions and methods, and the registrations of all
// models.
func (w *writer) laneForms() string {
	var text strings.Builder
	declared, registered := map[*types.Named]bool{}, map[*types.TypeName]bool{}
	for _, k := range w.Kernels {
		if k.Model != nil {
			if !registered[k.Model] {
				registered[k.Model] = true
				text.WriteString(w.registration(k.Model))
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
