// Package subset describes the subset: the part of Go that the generator can compile to run in SIMD
// lanes. It holds the rules that more than one stage needs: which types, built-in functions and
// standard packages the compiled code, called unified code, may use.
//
// The front end enforces these rules, along with those that only a translation can check. Package load
// uses them to predict which functions the front end would reject, since the source of those functions
// need not be embedded for the check for stale code.
package subset

import (
	"go/types"
	"slices"
)

// A Class says how the values of a type are translated.
type Class uint8

// The classes.
const (
	Unsupported Class = iota // outside the subset
	Scalar                   // an integer, a float64 or a boolean
	Reference                // a pointer or a slice
	Aggregate                // a struct or an array, which may have parts of any class
)

// ClassOf returns the class of typ. A type parameter is Unsupported: substitute its argument first.
func ClassOf(typ types.Type) Class {
	switch u := typ.Underlying().(type) {
	case *types.Basic:
		switch {
		case u.Kind() == types.UntypedNil:
			return Reference
		case u.Kind() == types.Float64, u.Kind() == types.UntypedFloat, u.Info()&(types.IsBoolean|types.IsInteger) != 0:
			return Scalar
		}
	case *types.Pointer, *types.Slice:
		return Reference
	case *types.Struct, *types.Array:
		return Aggregate
	}
	return Unsupported
}

// Contains reports whether typ, or a field or array element nested in it, is of the class c, which must
// not be Aggregate. It does not look behind pointers or into slices.
func Contains(typ types.Type, c Class) bool {
	switch u := typ.Underlying().(type) {
	case *types.Array:
		return Contains(u.Elem(), c)
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return Contains(f.Type(), c) })
	}
	return ClassOf(typ) == c
}

// IsBasic reports whether typ is a basic type with any of the properties in info.
func IsBasic(typ types.Type, info types.BasicInfo) bool {
	basic, ok := typ.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

// AllowsBuiltin reports whether unified code may call the named built-in function.
func AllowsBuiltin(name string) bool {
	return name == "len" || name == "min" || name == "max" || name == "panic"
}

// AllowsStandardPackage reports whether unified code may call at least some functions of the standard
// package with the given import path.
func AllowsStandardPackage(path string) bool { return path == "math" || path == "math/bits" }
