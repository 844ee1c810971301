package frontend

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A class is the way in which values of a type are translated.
type class uint8

const (
	opaque    class = iota // outside the subset
	scalar                 // a number or a boolean
	reference              // a pointer or a slice
	aggregate              // a struct or an array
)

func classOf(typ types.Type) class {
	switch u := typ.Underlying().(type) {
	case *types.Basic:
		switch {
		case u.Kind() == types.UntypedNil:
			return reference
		case u.Kind() == types.Float64, u.Kind() == types.UntypedFloat, u.Info()&(types.IsBoolean|types.IsInteger) != 0:
			return scalar
		}
	case *types.Pointer, *types.Slice:
		return reference
	case *types.Struct, *types.Array:
		return aggregate
	}
	return opaque
}

func has(typ types.Type, info types.BasicInfo) bool {
	basic, ok := typ.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

func kindOf(typ types.Type) tree.Kind {
	switch {
	case has(typ, types.IsFloat):
		return tree.Float
	case has(typ, types.IsBoolean):
		return tree.Bool
	}
	return tree.Int
}

func sizeOf(typ types.Type) int64 { return load.Sizes.Sizeof(types.Default(typ)) }

func isSlice(typ types.Type) bool {
	_, ok := typ.Underlying().(*types.Slice)
	return ok
}

// elementOf returns what a pointer, slice or array holds.
func elementOf(typ types.Type) types.Type {
	return typ.Underlying().(interface{ Elem() types.Type }).Elem()
}

// wordAligned reports whether values of a type always start a word.
func wordAligned(typ types.Type) bool { return load.Sizes.Alignof(typ) == 8 }

// A part is a field of a struct or an element of an array.
type part struct {
	typ    types.Type
	offset int64
	blank  bool // a field named _
}

// partOf returns part i of an aggregate.
func partOf(typ types.Type, i int64) part {
	if s, ok := typ.Underlying().(*types.Struct); ok {
		fields := slices.Collect(s.Fields())
		return part{fields[i].Type(), load.Sizes.Offsetsof(fields)[i], fields[i].Name() == "_"}
	}
	return part{typ: elementOf(typ), offset: i * sizeOf(elementOf(typ))}
}

func countParts(typ types.Type) int64 {
	switch u := typ.Underlying().(type) {
	case *types.Struct:
		return int64(u.NumFields())
	case *types.Array:
		return u.Len()
	}
	return 0
}

// maxSmall is the most values in an array that may live in registers, and that
// is copied without a loop.
const maxSmall = 16

func isLarge(typ types.Type) bool {
	_, array := typ.Underlying().(*types.Array)
	return array && countLeaves(typ) > maxSmall
}

func countLeaves(typ types.Type) (n int64) {
	if array, ok := typ.Underlying().(*types.Array); ok {
		return max(1, min(array.Len(), maxSmall+1)*min(countLeaves(array.Elem()), maxSmall+1))
	}
	for i := range countParts(typ) {
		n += countLeaves(partOf(typ, i).typ)
	}
	return max(n, 1)
}

// contains reports whether a value of a type has a part of a class.
func contains(typ types.Type, c class) bool {
	switch u := typ.Underlying().(type) {
	case *types.Array:
		return contains(u.Elem(), c)
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return contains(f.Type(), c) })
	}
	return classOf(typ) == c
}

// admit refuses a type that is outside the subset, and otherwise notes the
// source that its layout comes from.
func (t *translator) admit(at ast.Node, typ types.Type) {
	if classOf(typ) == opaque {
		what, instead := advice(typ)
		t.refuse(at, what, instead)
	}
	t.addType(at, typ)
}

func (t *translator) addType(at ast.Node, typ types.Type) {
	switch u := types.Unalias(typ).(type) {
	case *types.Named:
		t.check(at, t.Sources.Add(u.Obj()))
		if u.TypeArgs() != nil || u.Obj().Parent() != nil && u.Obj().Pkg() != nil && u.Obj().Parent() != u.Obj().Pkg().Scope() {
			t.addType(at, u.Underlying()) // its declaration does not tell all
		}
	case *types.Array:
		t.addType(at, u.Elem())
	case *types.Struct:
		for field := range u.Fields() {
			t.addType(at, field.Type())
		}
	}
}

func advice(typ types.Type) (what, instead string) {
	name := types.TypeString(typ, (*types.Package).Name)
	switch typ.Underlying().(type) {
	case *types.Map:
		return "a map", "use an array or a slice, indexed by a small integer"
	case *types.Interface:
		return fmt.Sprintf("an interface (%s)", name), "use a concrete type, with a kind field and a switch if there are several"
	case *types.Chan:
		return "a channel", "lanes cannot communicate, so keep a queue in an array or a slice"
	case *types.Signature:
		return "a function value", "declare it as a function or a method, call that by its name, and choose among several with a switch"
	}
	switch {
	case has(typ, types.IsString):
		return "a string", "use integer constants"
	case has(typ, types.IsComplex):
		return "a complex number", "use two float64 values"
	case has(typ, types.IsFloat):
		return "a float32", "use float64"
	}
	return "the type " + name, "use numbers, booleans, structs, arrays, slices and pointers"
}
