package frontend

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// A generic function is translated separately for each list of type arguments. The type checker still
// reports the types in its body in terms of type parameters, so every such type must pass through
// [translator.concrete].

// bindings maps the type parameters of a function to the type arguments of one call.
type bindings map[*types.TypeParam]types.Type

// String returns the key by which calls share a routine. Different bindings have different keys. So may two
// spellings of one type, such as byte and uint8, which only costs a second copy of the routine.
func (b bindings) String() string {
	list := make([]string, len(b))
	for parameter, argument := range b {
		list[parameter.Index()] = typeKey(argument)
	}
	return strings.Join(list, ",")
}

// typeKey returns a string that identifies typ. Unlike types.TypeString, it distinguishes local types of
// the same name that different functions declare.
func typeKey(typ types.Type) string {
	parts := []string{types.TypeString(typ, nil)}
	switch u := types.Unalias(typ).(type) {
	case *types.Named:
		parts = append(parts, fmt.Sprint(u.Obj().Pos()))
		for argument := range u.TypeArgs().Types() {
			parts = append(parts, typeKey(argument))
		}
	case *types.Struct:
		for f := range u.Fields() {
			parts = append(parts, typeKey(f.Type()))
		}
	case interface{ Elem() types.Type }:
		parts = append(parts, typeKey(u.Elem()))
	}
	return strings.Join(parts, "@")
}

func newBindings(parameters *types.TypeParamList, arguments []types.Type) bindings {
	b := bindings{}
	for i, argument := range arguments {
		b[parameters.At(i)] = argument
	}
	return b
}

// concrete returns typ with the current function's type parameters replaced by its type arguments.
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
	// The results of a call are made concrete one by one, so their tuple stays as it is. Any other type has no
	// type parameters, or is outside the subset.
	return typ
}

func (t *translator) concreteNamed(typ *types.Named) types.Type {
	if name := typ.Obj(); t.call.function.Scope().Contains(name.Pos()) {
		t.reject(nil, "the type "+name.Name()+", which is declared in a generic function", "declare it outside, with type parameters of its own")
	}
	if typ.TypeArgs() == nil {
		return typ
	}
	instance, err := types.Instantiate(nil, typ.Origin(), t.concreteList(typ.TypeArgs()), false)
	t.rejectOnError(nil, err)
	return instance
}

func (t *translator) concreteList(list *types.TypeList) (arguments []types.Type) {
	for argument := range list.Types() {
		arguments = append(arguments, t.concrete(argument))
	}
	return arguments
}

// method returns the method that e selects, and the path of embedded fields that leads to its receiver.
// If the type of e.X involves a type parameter, the type argument determines the method.
func (t *translator) method(e *ast.SelectorExpr) (function *types.Func, fields []int) {
	selection := *t.info().Selections[e]
	if len(t.call.bindings) > 0 {
		selection, _ = types.LookupSelection(t.typeOf(e.X), true, selection.Obj().Pkg(), e.Sel.Name)
	}
	path := selection.Index()
	return selection.Obj().(*types.Func), path[:len(path)-1]
}

// instantiate returns the generic declaration of function, and the type arguments with which name refers
// to it. For a function that is not generic, the bindings are empty.
func (t *translator) instantiate(name *ast.Ident, function *types.Func) (*types.Func, bindings) {
	declared := function.Origin()
	if parameters := declared.Signature().RecvTypeParams(); parameters != nil {
		return declared, newBindings(parameters, slices.Collect(ReceiverType(function).TypeArgs().Types()))
	}
	return declared, newBindings(declared.Signature().TypeParams(), t.concreteList(t.info().Instances[name].TypeArgs))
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
