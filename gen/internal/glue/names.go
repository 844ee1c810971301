package glue

import (
	"fmt"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/frontend"
)

// A writer writes one package's Go. All that it declares or imports for its own
// use starts with an underscore.
type writer struct {
	Package
	imports map[string]string // paths by name
	symbols map[*frontend.Kernel]string
	lines   map[string][]int // see tokenLines
}

func newWriter(p Package) *writer {
	w := &writer{Package: p, lines: map[string][]int{}, symbols: map[*frontend.Kernel]string{}, imports: map[string]string{
		"_embed": "embed", "_math": "math", "_bits": "math/bits", "_unsafe": "unsafe",
		"_cpufeat": compile.Module + "/cpufeat", "_rt": compile.Module + "/lanes/rt", "_source": compile.Module + "/lanes/source",
	}}
	if strings.HasPrefix(p.Path(), compile.Module+"/internal/") { // such a package lies below lanes
		w.imports["_source"] = compile.Module + "/internal/kernel/embedded"
	}
	taken := map[string]bool{}
	for _, k := range p.Kernels {
		name := "Func_" + k.Name()
		if receiver := receiverOf(k); receiver != nil {
			name = "Method_" + receiver.Obj().Name() + "_" + k.Name()
		} else if k.Model != nil {
			name = "Model_" + k.Model.Name() + "_" + k.Name()
		}
		w.symbols[k] = unused(name, func(name string) bool { return taken[name] })
		taken[w.symbols[k]] = true
	}
	return w
}

// unused adds underscores to a name until it is free.
func unused(name string, taken func(string) bool) string {
	for taken(name) {
		name += "_"
	}
	return name
}

func (w *writer) symbol(k *frontend.Kernel) string { return w.symbols[k] }

// qualifier imports a package, and returns its name.
func (w *writer) qualifier(pkg *types.Package) string {
	if pkg.Path() == w.Path() {
		return ""
	}
	name := unused(pkg.Name(), func(name string) bool {
		return w.Scope().Lookup(name) != nil || w.imports[name] != "" && w.imports[name] != pkg.Path()
	})
	w.imports[name] = pkg.Path()
	return name
}

// lockstep returns how to write a name from one of Lockstep's packages.
func (w *writer) lockstep(pkg, name string) string {
	return w.qualifier(types.NewPackage(compile.Module+"/"+pkg, pkg)) + "." + name
}

func (w *writer) typeName(typ types.Type) string { return types.TypeString(typ, w.qualifier) }

func receiverOf(k *frontend.Kernel) *types.Named {
	if k.Signature().Recv() == nil {
		return nil
	}
	return frontend.ReceiverType(k.Func)
}

// title returns the name by which people know a function or method.
func title(k *frontend.Kernel) string {
	if receiver := receiverOf(k); receiver != nil {
		return receiver.Obj().Name() + "." + k.Name()
	}
	if k.Model != nil {
		return k.Model.Name() + "'s " + k.Name()
	}
	return k.Name()
}

// Subject returns what a kernel's time is spent on, as its author would name it.
func Subject(k *frontend.Kernel) string {
	if k.Model != nil {
		return k.Model.Name() + ".Handle"
	}
	return title(k)
}

func stateName(receiver *types.Named) string { return receiver.Obj().Name() + "Lanes" }

func constructorName(receiver *types.Named) string {
	if receiver.Obj().Exported() {
		return "New" + stateName(receiver)
	}
	first, size := utf8.DecodeRuneInString(stateName(receiver))
	return "new" + string(unicode.ToUpper(first)) + stateName(receiver)[size:]
}

// formName returns the name of a lane form, or of its twin with a profile.
func formName(k *frontend.Kernel, profile bool) string {
	switch {
	case profile:
		return k.Name() + "Profile"
	case receiverOf(k) != nil:
		return k.Name()
	case k.Model != nil:
		return title(k)
	}
	return k.Name() + "Lanes"
}

// accessors are the methods and the field that every generated type has.
var accessors = []string{"Lanes", "Lane", "SetLane", "WithLane", "_state"}

// Clashes returns an error for each name that unify would declare a second time.
func Clashes(fset *token.FileSet, p Package) (problems scanner.ErrorList) {
	owners := map[string]types.Object{}
	claim := func(name string, owner types.Object) {
		other := owners[name]
		if other == nil {
			other = p.Scope().Lookup(name)
		}
		if owners[name] = owner; other != nil && other != owner {
			problems.Add(fset.Position(owner.Pos()), fmt.Sprintf("unify would declare %s for %s, but %s at %s has that name; rename one of them",
				name, owner.Name(), other.Name(), fset.Position(other.Pos())))
		}
	}
	for _, k := range p.Kernels {
		scope := ""
		if receiver := receiverOf(k); receiver != nil {
			claim(stateName(receiver), receiver.Obj())
			claim(constructorName(receiver), receiver.Obj())
			if scope = stateName(receiver) + "."; slices.Contains(accessors, k.Name()) {
				problems.Add(fset.Position(k.Pos()), fmt.Sprintf("%s has a method %s of its own; rename this one", stateName(receiver), k.Name()))
			}
		}
		if claim(scope+formName(k, false), k.Func); k.Profile {
			claim(scope+formName(k, true), k.Func)
		}
	}
	return problems
}
