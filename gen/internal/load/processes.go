package load

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/packages"
)

// A model of processes embeds process.Model, which gives it the methods of any other model. Its own code
// starts at its method Main.

const processPackage = Module + "/process"

// InProcessPackage reports whether package process declares object.
func InProcessPackage(object types.Object) bool {
	return object.Pkg() != nil && object.Pkg().Path() == processPackage
}

// ImplementsProcesses reports whether pkg is package process, or code that it is built on. It is false for a user's package.
func (p *Program) ImplementsProcesses(pkg *Package) bool {
	process := p.byPath[processPackage]
	if process == nil {
		return false
	}
	for dependency := range packages.Postorder([]*packages.Package{process.Package}) {
		if dependency == pkg.Package {
			return true
		}
	}
	return pkg == p.Prelude
}

// TakesProc reports whether function has a parameter of the type process.Proc, and so is part of a process.
func TakesProc(function *types.Func) bool {
	return slices.ContainsFunc(slices.Collect(function.Signature().Params().Variables()), func(v *types.Var) bool { return IsProc(v.Type()) })
}

// IsProc reports whether typ, which may be nil, is process.Proc.
func IsProc(typ types.Type) bool {
	named, ok := types.Unalias(typ).(*types.Named)
	return ok && InProcessPackage(named.Obj()) && named.Obj().Name() == "Proc"
}

// hasProcesses reports whether model embeds process.Model. If it does, but is no valid model of processes, problem says why.
func (p *Program) hasProcesses(model *types.TypeName) (embeds bool, problem string) {
	pkg := p.byPath[processPackage]
	if pkg == nil {
		return false, ""
	}
	field, _, throughPointer := types.LookupFieldOrMethod(model.Type(), true, pkg.Types, "scheduler")
	switch {
	case field == nil || !InProcessPackage(field):
		return false, ""
	case throughPointer:
		return true, "it embeds process.Model through a pointer; embed the value"
	}
	return true, problemWithMethods(model)
}

// MainOf returns the selection of a model's method Main, or nil if it has none that can be its first process.
func MainOf(model *types.TypeName) *types.Selection {
	main := types.NewMethodSet(types.NewPointer(model.Type())).Lookup(nil, "Main")
	if main == nil || types.NewMethodSet(model.Type()).Lookup(nil, "Main") != nil {
		return nil
	}
	if s := main.Obj().(*types.Func).Signature(); s.Params().Len() != 1 || !IsProc(s.Params().At(0).Type()) || s.Results().Len() > 0 {
		return nil
	}
	return main
}

// problemWithMethods returns what is wrong with the methods of a model that embeds process.Model, or "".
func problemWithMethods(model *types.TypeName) string {
	for _, name := range []string{"Start", "Handle"} {
		if method, _, _ := types.LookupFieldOrMethod(model.Type(), true, nil, name); method == nil || !InProcessPackage(method) {
			return "its own " + name + " hides that of process.Model; rename it, and set up the model at the top of Main"
		}
	}
	if MainOf(model) == nil {
		return "it has no first process; give it the method Main(p process.Proc), with a pointer receiver"
	}
	return ""
}
