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

	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/frontend"
)

// A writer writes the generated Go of one package. Every name that it declares or imports for its own
// use starts with an underscore, to avoid the user's names.
type writer struct {
	Package                             // w.Name, w.Path and w.Scope are those of the package that is being written
	imports map[string]string           // import paths, by local name
	symbols map[*frontend.Kernel]string // a unique identifier for each kernel, from which the generated names are derived
	lines   map[string][]int            // caches the results of tokenLines, by path
}

func newWriter(p Package) *writer {
	w := &writer{Package: p, lines: map[string][]int{}, symbols: map[*frontend.Kernel]string{}, imports: map[string]string{
		"_embed": "embed", "_math": "math", "_bits": "math/bits", "_unsafe": "unsafe",
		"_cpufeat": codegen.Module + "/cpufeat", "_rt": codegen.Module + "/lanes/rt", "_source": codegen.Module + "/lanes/source",
	}}
	if strings.HasPrefix(p.Path(), codegen.Module+"/internal/") { // lanes imports these packages, so they must not import lanes/source
		w.imports["_source"] = codegen.Module + "/internal/kernel/embedded"
	}
	taken := map[string]bool{}
	for _, k := range p.Kernels {
		name := "Func_" + k.Name()
		if receiver := receiverOf(k); receiver != nil {
			name = "Method_" + receiver.Obj().Name() + "_" + k.Name()
		} else if k.Model != nil {
			name = "Model_" + k.Model.Name() + "_" + k.Name()
		}
		w.symbols[k] = uniqueName(name, func(name string) bool { return taken[name] })
		taken[w.symbols[k]] = true
	}
	return w
}

// uniqueName appends underscores to name until taken reports false.
func uniqueName(name string, taken func(string) bool) string {
	for taken(name) {
		name += "_"
	}
	return name
}

func (w *writer) symbol(k *frontend.Kernel) string { return w.symbols[k] }

// qualifier imports pkg and returns its local name, which is "" for the package that is being written.
func (w *writer) qualifier(pkg *types.Package) string {
	if pkg.Path() == w.Path() {
		return ""
	}
	name := uniqueName(pkg.Name(), func(name string) bool {
		return w.Scope().Lookup(name) != nil || w.imports[name] != "" && w.imports[name] != pkg.Path()
	})
	w.imports[name] = pkg.Path()
	return name
}

// lockstepName returns the qualified form of a name from one of Lockstep's packages, and imports that
// package.
func (w *writer) lockstepName(pkg, name string) string {
	return w.qualifier(types.NewPackage(codegen.Module+"/"+pkg, pkg)) + "." + name
}

// typeName returns typ as the generated code must write it, and imports the packages that this needs.
func (w *writer) typeName(typ types.Type) string { return types.TypeString(typ, w.qualifier) }

// receiverOf returns the receiver type of a marked method, or nil if k is a function or a model's step.
func receiverOf(k *frontend.Kernel) *types.Named {
	if k.Signature().Recv() == nil {
		return nil
	}
	return frontend.ReceiverType(k.Func)
}

// title returns the name of k for comments and messages, such as "Queue.Push".
func title(k *frontend.Kernel) string {
	if receiver := receiverOf(k); receiver != nil {
		return receiver.Obj().Name() + "." + k.Name()
	}
	if k.Model != nil {
		return k.Model.Name() + "'s " + k.Name()
	}
	return k.Name()
}

// Subject returns the name under which unify -explain reports k's costs. For a model that is its Handle
// method.
func Subject(k *frontend.Kernel) string {
	if k.Model != nil {
		return k.Model.Name() + ".Handle"
	}
	return title(k)
}

// stateName returns the name of the generated type that holds one receiver for each lane.
func stateName(receiver *types.Named) string { return receiver.Obj().Name() + "Lanes" }

// constructorName returns the name of the function that makes a value of the type named by stateName.
func constructorName(receiver *types.Named) string {
	if receiver.Obj().Exported() {
		return "New" + stateName(receiver)
	}
	first, size := utf8.DecodeRuneInString(stateName(receiver))
	return "new" + string(unicode.ToUpper(first)) + stateName(receiver)[size:]
}

// formName returns the name of k's lane form, the function that users call, or of the variant that
// records a profile. A model's step has no lane form, and gets its title.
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

// accessors lists the methods and the field that every type named by stateName has.
var accessors = []string{"Lanes", "Lane", "SetLane", "WithLane", "_state"}

// NameClashes returns an error for each name that unify would declare although it is already in use.
func NameClashes(fset *token.FileSet, p Package) (problems scanner.ErrorList) {
	owners := map[string]types.Object{} // maps each generated name to the function or type that it is for
	claim := func(name string, owner types.Object) {
		other := owners[name]
		if other == nil {
			other = p.Scope().Lookup(name)
		}
		owners[name] = owner
		if other != nil && other != owner {
			problems.Add(fset.Position(owner.Pos()), fmt.Sprintf("unify would declare %s for %s, but %s at %s has that name; rename one of them",
				name, owner.Name(), other.Name(), fset.Position(other.Pos())))
		}
	}
	for _, k := range p.Kernels {
		scope := ""
		if receiver := receiverOf(k); receiver != nil {
			claim(stateName(receiver), receiver.Obj())
			claim(constructorName(receiver), receiver.Obj())
			scope = stateName(receiver) + "."
			if slices.Contains(accessors, k.Name()) {
				problems.Add(fset.Position(k.Pos()), fmt.Sprintf("the generated type %s already has a method %s; rename the marked method", stateName(receiver), k.Name()))
			}
		}
		claim(scope+formName(k, false), k.Func)
		if k.Profile {
			claim(scope+formName(k, true), k.Func)
		}
	}
	return problems
}
