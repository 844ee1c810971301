package frontend

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// kindOf returns the kind of tree variable that holds a number or a boolean of type typ.
func kindOf(typ types.Type) tree.Kind {
	switch {
	case subset.IsBasic(typ, types.IsFloat):
		return tree.Float
	case subset.IsBasic(typ, types.IsBoolean):
		return tree.Bool
	}
	return tree.Int
}

// sizeOf returns the size of typ in bytes.
func sizeOf(typ types.Type) int64 { return load.Sizes.Sizeof(types.Default(typ)) }

func isSlice(typ types.Type) bool {
	_, ok := typ.Underlying().(*types.Slice)
	return ok
}

// elementOf returns the element type of a pointer, slice or array type.
func elementOf(typ types.Type) types.Type {
	return typ.Underlying().(interface{ Elem() types.Type }).Elem()
}

// wordAligned reports whether values of type typ always start on a word boundary.
func wordAligned(typ types.Type) bool { return load.Sizes.Alignof(typ) == 8 }

// A part is a field of a struct or an element of an array.
type part struct {
	typ    types.Type
	offset int64 // in bytes
	blank  bool  // a field named _
}

// partOf returns part i of an aggregate.
func partOf(typ types.Type, i int64) part {
	if s, ok := typ.Underlying().(*types.Struct); ok {
		fields := slices.Collect(s.Fields())
		return part{fields[i].Type(), load.Sizes.Offsetsof(fields)[i], fields[i].Name() == "_"}
	}
	return part{typ: elementOf(typ), offset: i * sizeOf(elementOf(typ))}
}

// countParts returns the number of fields of a struct or of elements of an array, and 0 for any other
// type.
func countParts(typ types.Type) int64 {
	switch u := typ.Underlying().(type) {
	case *types.Struct:
		return int64(u.NumFields())
	case *types.Array:
		return u.Len()
	}
	return 0
}

// maxSmallLeaves is the maximum number of leaves (numbers, booleans, pointers and slices) in an array
// that is copied without a loop, and that is kept in variables unless it has a variable index.
const maxSmallLeaves = 16

// isLargeArray reports whether typ is an array with more than maxSmallLeaves leaves.
func isLargeArray(typ types.Type) bool {
	_, array := typ.Underlying().(*types.Array)
	return array && countLeaves(typ) > maxSmallLeaves
}

// countLeaves returns the number of leaves in typ, and at least 1. For an array it is exact only up to
// maxSmallLeaves, which keeps the product from overflowing.
func countLeaves(typ types.Type) (n int64) {
	if array, ok := typ.Underlying().(*types.Array); ok {
		return max(1, min(array.Len(), maxSmallLeaves+1)*min(countLeaves(array.Elem()), maxSmallLeaves+1))
	}
	for i := range countParts(typ) {
		n += countLeaves(partOf(typ, i).typ)
	}
	return max(n, 1)
}

// requireType rejects typ, and does not return, if it is outside the subset of Go that the generator
// accepts. Otherwise it records the kernel's dependence on the type's source.
func (t *translator) requireType(at ast.Node, typ types.Type) {
	if subset.ClassOf(typ) == subset.Unsupported {
		what, instead := advice(typ)
		t.reject(at, what, instead)
	}
	t.addTypeSources(at, typ)
}

// addTypeSources adds to t.Sources the declarations that determine the layout of typ. It rejects typ if
// one of them has a type error, or could change unnoticed.
func (t *translator) addTypeSources(at ast.Node, typ types.Type) {
	switch u := types.Unalias(typ).(type) {
	case *types.Named:
		t.rejectOnError(at, t.Sources.Add(u.Obj()))
		if u.TypeArgs() != nil || u.Obj().Parent() != nil && u.Obj().Pkg() != nil && u.Obj().Parent() != u.Obj().Pkg().Scope() {
			t.addTypeSources(at, u.Underlying()) // the layout of a generic or local type is not all in a package-level declaration
		}
	case *types.Array:
		t.addTypeSources(at, u.Elem())
	case *types.Struct:
		for field := range u.Fields() {
			t.addTypeSources(at, field.Type())
		}
	}
}

// advice returns the two parts of the message that rejects typ: what it is, and what to write instead.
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
	case subset.IsBasic(typ, types.IsString):
		return "a string", "use integer constants"
	case subset.IsBasic(typ, types.IsComplex):
		return "a complex number", "use two float64 values"
	case subset.IsBasic(typ, types.IsFloat):
		return "a float32", "use float64"
	}
	return "the type " + name, "use numbers, booleans, structs, arrays, slices and pointers"
}
