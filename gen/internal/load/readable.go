package load

import (
	"go/ast"
	"go/types"
	"maps"
	"slices"
)

// A package embeds the files that unified code can read: its own, or that of any package which imports
// it. The choice depends on the package alone, so each run of unify writes the same source file for it.

// readable is the declarations of a package that unified code can reach.
type readable struct {
	pkg     *Package
	objects map[types.Object]bool
	bodies  map[*types.Func]bool // the functions that it can run, and not only name
	refused map[*types.Func]bool // memo of isRefused

	signatures []types.Object // functions of which it reads no more
}

func (p *Program) readable(pkg *Package) *readable {
	r := &readable{pkg: pkg, objects: map[types.Object]bool{}, bodies: map[*types.Func]bool{}, refused: map[*types.Func]bool{}}
	marks, _ := p.Marks(pkg) // the run for that package reports the problems
	for _, m := range marks {
		if m.Model == nil {
			r.add(m.Func)
			continue
		}
		r.add(m.Model)
		r.addMethodsNamed("Start", "Handle", "Finish")
	}
	scope := pkg.Types.Scope()
	for _, name := range scope.Names() {
		object := scope.Lookup(name)
		if pkg.PkgPath == simPackage && slices.Contains(stepNames, name) {
			r.add(object)
		} else if pkg.importable() {
			r.addIfExported(object)
		}
	}
	return r
}

func (pkg *Package) importable() bool { return pkg.Name != "main" }

// files returns the names of those that have a declaration.
func (r *readable) files() []string {
	names := map[string]bool{}
	for _, object := range slices.AppendSeq(slices.Clip(r.signatures), maps.Keys(r.objects)) {
		if name := fileOf(r.pkg, object); unembeddable(r.pkg, name) == "" && !constrained(r.pkg, name, object.Pos()) {
			names[name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// add adds an object of the package, and all that its declaration names.
func (r *readable) add(object types.Object) {
	function, isFunction := object.(*types.Func)
	if isFunction {
		if receiver := function.Signature().Recv(); receiver != nil && types.IsInterface(receiver.Type()) {
			r.addMethodsNamed(function.Name()) // a type argument decides which it is
			return
		}
		function = function.Origin()
		object = function
	}
	declaration := r.pkg.Declaration(object)
	if declaration == nil || r.objects[object] {
		return
	}
	r.objects[object] = true
	// A refused function may still be tried in the argument of a panic, which reads its constants and types.
	runs := !isFunction || !r.isRefused(function)
	if isFunction && runs {
		r.bodies[function] = true
	}
	r.addNamed(declaration, runs)
	if named, ok := object.Type().(*types.Named); ok && named.Obj() == object && r.pkg.importable() {
		for method := range named.Methods() {
			r.addIfExported(method)
		}
	}
}

func (r *readable) addNamed(root ast.Node, withFunctions bool) {
	for node := range ast.Preorder(root) {
		if name, ok := node.(*ast.Ident); ok {
			used := r.pkg.TypesInfo.Uses[name]
			if _, isFunction := used.(*types.Func); used != nil && (withFunctions || !isFunction) {
				r.add(used)
			}
		}
	}
}

func (r *readable) addMethodsNamed(names ...string) {
	for _, object := range r.pkg.TypesInfo.Defs {
		if f, ok := object.(*types.Func); ok && slices.Contains(names, f.Name()) && r.pkg.Declaration(f) != nil && f.Signature().Recv() != nil && !r.isRefused(f) {
			r.add(f)
		}
	}
}

// addIfExported adds what another package can use. Of a function that is outside the subset, that is
// the signature: a call of it may give a package-level variable its type.
func (r *readable) addIfExported(object types.Object) {
	function, isFunction := object.(*types.Func)
	switch {
	case !object.Exported():
	case !isFunction || !r.isRefused(function):
		r.add(object)
	case slices.ContainsFunc(slices.Collect(function.Signature().Results().Variables()), func(v *types.Var) bool { return !isTextOrError(v.Type()) }):
		r.signatures = append(r.signatures, function)
		if d, ok := r.pkg.Declaration(function).(*ast.FuncDecl); ok {
			r.addNamed(d.Type.Results, false)
		}
	}
}

func isTextOrError(typ types.Type) bool {
	return typ == types.Typ[types.String] || typ == types.Universe.Lookup("error").Type()
}
