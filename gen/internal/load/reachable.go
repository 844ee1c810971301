package load

import (
	"go/ast"
	"go/types"
	"maps"
	"slices"
)

// For the check for stale code, a package embeds those of its files that unified code can reach,
// whether that code is in the package itself or in a package that imports it. The choice depends on the
// embedding package alone, so every run of unify writes the same SourceFile for it.

// A reachableSet holds the declarations of one package that unified code can reach.
type reachableSet struct {
	pkg      *Package
	objects  map[types.Object]bool // the reachable declarations
	bodies   map[*types.Func]bool  // the functions whose bodies unified code can run
	rejected map[*types.Func]bool  // caches the results of isSurelyRejected

	signatures []types.Object // functions of which unified code needs only the result types
}

// reachable returns the declarations of pkg that are reachable from its marked functions and models and,
// if pkg can be imported, from its exported names. In package sim the steps count as marked.
func (p *Program) reachable(pkg *Package) *reachableSet {
	r := &reachableSet{pkg: pkg, objects: map[types.Object]bool{}, bodies: map[*types.Func]bool{}, rejected: map[*types.Func]bool{}}
	marks, _ := p.Marks(pkg) // problems are reported when unify runs on pkg itself
	for _, m := range marks {
		if m.Model == nil {
			r.add(m.Func)
			continue
		}
		r.add(m.Model)
		r.addMethodsNamed("Start", "Handle", "Finish")
		if m.Processes {
			r.addMethodsNamed("Main")
		}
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

// files returns the names of the files that contain a reachable declaration and can be embedded.
func (r *reachableSet) files() []string {
	names := map[string]bool{}
	for _, object := range slices.AppendSeq(slices.Clip(r.signatures), maps.Keys(r.objects)) {
		if name := fileOf(r.pkg, object); whyNotEmbeddable(r.pkg, name) == "" && !hasBuildConstraint(r.pkg, name, object.Pos()) {
			names[name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// add adds object, if the package declares it, and then every object that its declaration refers to. A
// type of an importable package brings its exported methods with it.
func (r *reachableSet) add(object types.Object) {
	function, isFunction := object.(*types.Func)
	if isFunction {
		if receiver := function.Signature().Recv(); receiver != nil && types.IsInterface(receiver.Type()) {
			r.addMethodsNamed(function.Name()) // any method of this name may be the one that a type argument supplies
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
	// A function outside the subset never runs in a kernel, so its callees are not reachable. Its
	// constants and types are, because the front end tries to translate any call in the argument of a
	// panic, and reads them before it gives up.
	runs := !isFunction || !r.isSurelyRejected(function)
	if isFunction && runs {
		r.bodies[function] = true
	}
	r.addReferenced(declaration, runs)
	if named, ok := object.Type().(*types.Named); ok && named.Obj() == object && r.pkg.importable() {
		for method := range named.Methods() {
			r.addIfExported(method)
		}
	}
}

// addReferenced adds the objects that the code under root refers to. It skips functions unless
// withFunctions is set.
func (r *reachableSet) addReferenced(root ast.Node, withFunctions bool) {
	for node := range ast.Preorder(root) {
		if name, ok := node.(*ast.Ident); ok {
			used := r.pkg.TypesInfo.Uses[name]
			if _, isFunction := used.(*types.Func); used != nil && (withFunctions || !isFunction) {
				r.add(used)
			}
		}
	}
}

// addMethodsNamed adds every method of the package that has one of the names and may be in the subset.
func (r *reachableSet) addMethodsNamed(names ...string) {
	for _, object := range r.pkg.TypesInfo.Defs {
		if f, ok := object.(*types.Func); ok && slices.Contains(names, f.Name()) && r.pkg.Declaration(f) != nil && f.Signature().Recv() != nil && !r.isSurelyRejected(f) {
			r.add(f)
		}
	}
}

// addIfExported adds object if another package can use it. If object is a function outside the subset,
// only its result types are added, because a call of it may determine the type of a package-level
// variable. One that returns nothing but strings and errors is left out.
func (r *reachableSet) addIfExported(object types.Object) {
	function, isFunction := object.(*types.Func)
	switch {
	case !object.Exported():
	case !isFunction || !r.isSurelyRejected(function):
		r.add(object)
	case slices.ContainsFunc(slices.Collect(function.Signature().Results().Variables()), func(v *types.Var) bool { return !isStringOrError(v.Type()) }):
		r.signatures = append(r.signatures, function)
		if d, ok := r.pkg.Declaration(function).(*ast.FuncDecl); ok {
			r.addReferenced(d.Type.Results, false)
		}
	}
}

func isStringOrError(typ types.Type) bool {
	return typ == types.Typ[types.String] || typ == types.Universe.Lookup("error").Type()
}
