package frontend

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// Each translation of a generic function has its own type arguments. The type
// checker's answers still speak of the parameters, so all go through concrete.

// bindings are the type arguments of a call.
type bindings map[*types.TypeParam]types.Type

// String returns a text that is the same for equal bindings.
func (b bindings) String() string {
	list := make([]string, len(b))
	for parameter, argument := range b {
		list[parameter.Index()] = typeName(argument)
	}
	return strings.Join(list, ",")
}

// typeName also tells apart the types of one name that different functions declare.
func typeName(typ types.Type) string {
	parts := []string{types.TypeString(typ, nil)}
	switch u := types.Unalias(typ).(type) {
	case *types.Named:
		parts = append(parts, fmt.Sprint(u.Obj().Pos()))
		for argument := range u.TypeArgs().Types() {
			parts = append(parts, typeName(argument))
		}
	case *types.Struct:
		for f := range u.Fields() {
			parts = append(parts, typeName(f.Type()))
		}
	case interface{ Elem() types.Type }:
		parts = append(parts, typeName(u.Elem()))
	}
	return strings.Join(parts, "@")
}

func bind(parameters *types.TypeParamList, arguments []types.Type) bindings {
	b := bindings{}
	for i, argument := range arguments {
		b[parameters.At(i)] = argument
	}
	return b
}

// concrete returns what a type of the current function stands for.
func (t *translator) concrete(typ types.Type) types.Type {
	if len(t.call.bindings) == 0 {
		return typ
	}
	switch u := types.Unalias(typ).(type) {
	case *types.TypeParam:
		return t.call.bindings[u]
	case *types.Pointer:
		return types.NewPointer(t.concrete(u.Elem()))
	case *types.Slice:
		return types.NewSlice(t.concrete(u.Elem()))
	case *types.Array:
		return types.NewArray(t.concrete(u.Elem()), u.Len())
	case *types.Struct:
		var fields []*types.Var
		for f := range u.Fields() {
			fields = append(fields, types.NewField(f.Pos(), f.Pkg(), f.Name(), t.concrete(f.Type()), f.Embedded()))
		}
		return types.NewStruct(fields, nil)
	case *types.Named:
		return t.concreteNamed(u)
	}
	return typ // the rest has no parameters, or is outside the subset whatever they are
}

func (t *translator) concreteNamed(typ *types.Named) types.Type {
	if name := typ.Obj(); t.call.function.Scope().Contains(name.Pos()) {
		t.refuse(nil, "the type "+name.Name()+", which is declared in a generic function", "declare it outside, with type parameters of its own")
	}
	if typ.TypeArgs() == nil {
		return typ
	}
	instance, err := types.Instantiate(nil, typ.Origin(), t.concreteList(typ.TypeArgs()), false)
	t.check(nil, err)
	return instance
}

func (t *translator) concreteList(list *types.TypeList) (arguments []types.Type) {
	for argument := range list.Types() {
		arguments = append(arguments, t.concrete(argument))
	}
	return arguments
}

// method resolves a selector that names a method. Where its left side has a type
// parameter, the type argument decides which method that is.
func (t *translator) method(e *ast.SelectorExpr) (function *types.Func, fields []int) {
	selection := *t.info().Selections[e]
	if len(t.call.bindings) > 0 {
		selection, _ = types.LookupSelection(t.typeOf(e.X), true, selection.Obj().Pkg(), e.Sel.Name)
	}
	path := selection.Index()
	return selection.Obj().(*types.Func), path[:len(path)-1]
}

// instantiate returns a callee as it is declared, and its type arguments.
func (t *translator) instantiate(name *ast.Ident, function *types.Func) (*types.Func, bindings) {
	declared := function.Origin()
	if parameters := declared.Signature().RecvTypeParams(); parameters != nil {
		return declared, bind(parameters, slices.Collect(ReceiverType(function).TypeArgs().Types()))
	}
	return declared, bind(declared.Signature().TypeParams(), t.concreteList(t.info().Instances[name].TypeArgs))
}

// withoutTypeArguments returns f for f[T], and any other expression as it is.
func (t *translator) withoutTypeArguments(e ast.Expr) ast.Expr {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexListExpr:
		return ast.Unparen(e.X)
	case *ast.IndexExpr:
		if t.info().Types[e.Index].IsType() {
			return ast.Unparen(e.X)
		}
	}
	return ast.Unparen(e)
}
