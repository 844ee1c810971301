// Package clone makes deep copies of a model, so that no replication can change what another sees.
package clone

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/kernel/refwalk"
	"github.com/lockstep/lockstep/random"
)

// maxDepth bounds the nesting of slices and maps, in case one contains itself.
const maxDepth = 100

// walker finds what a shallow copy of a model would share with it, and could change.
var walker = refwalk.Walker{
	Kinds: []reflect.Kind{reflect.Slice, reflect.Map, reflect.Pointer, reflect.UnsafePointer, reflect.Interface, reflect.Chan},
	Skip: func(owner reflect.Type, field reflect.StructField) bool {
		return IsShared(field) || owner == reflect.TypeFor[random.Distribution]() // a distribution's table never changes
	},
}

// IsShared reports whether a field has the tag option "shared", which promises that what it refers to is only read.
func IsShared(field reflect.StructField) bool {
	return slices.Contains(strings.Split(field.Tag.Get("sim"), ",")[1:], "shared")
}

// HasReferences reports whether a shallow copy of a value of a type would share something that can change.
func HasReferences(typ reflect.Type) bool { return walker.HasReferences(typ) }

// Unshare replaces the slices and maps in an addressable value with copies. It fails on a
// pointer, channel or interface through which two copies of the value could reach the same
// data, unless its field is tagged as shared. A map's keys are copied as they are, and not checked.
func Unshare(v reflect.Value) error {
	if err := unshare(v, 0); err != nil {
		err.Path = v.Type().Name() + err.Path
		return err
	}
	return nil
}

func unshare(v reflect.Value, depth int) *refwalk.Error {
	return walker.Walk(v.Type(), v.Addr().UnsafePointer(), depth, unshareReference)
}

func unshareReference(v reflect.Value, depth int) *refwalk.Error {
	switch kind := v.Kind(); {
	case v.IsNil(), kind == reflect.Interface && !HasReferences(v.Elem().Type()):
		return nil
	case depth == maxDepth:
		return &refwalk.Error{Reason: fmt.Sprintf("nests over %d deep; link its parts by index", maxDepth)}
	case kind == reflect.Slice:
		refwalk.CopySlice(v, v.Cap())
		return nil
	case kind == reflect.Map:
		return unshareMap(v, depth+1)
	}
	return &refwalk.Error{Reason: fmt.Sprintf("is a %v, through which one replication could change what another sees; "+
		"hold the value itself, leave it nil and set it in Start, or tag the field `sim:\",shared\"` if it is only read", v.Type())}
}

func unshareMap(v reflect.Value, depth int) *refwalk.Error {
	copied, element := reflect.MakeMapWithSize(v.Type(), v.Len()), reflect.New(v.Type().Elem()).Elem()
	for key, value := range v.Seq2() {
		element.Set(value)
		if err := unshare(element, depth); err != nil {
			err.Path = fmt.Sprintf("[%v]%s", key, err.Path)
			return err
		}
		copied.SetMapIndex(key, element)
	}
	v.Set(copied)
	return nil
}

// ownedWalker finds the references that a model can own without sharing them.
var ownedWalker = refwalk.Walker{Kinds: []reflect.Kind{reflect.Slice, reflect.Map}, Skip: walker.Skip}

// Detached returns an addressable copy of an addressable value, with slices and maps of its own. Unlike [Unshare] it cannot fail:
// the copy shares whatever is behind a pointer, or in a map's values.
func Detached(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type())
	copied.Elem().Set(v)
	_ = ownedWalker.Walk(v.Type(), copied.UnsafePointer(), 0, func(reference reflect.Value, depth int) *refwalk.Error {
		switch {
		case reference.IsNil():
		case depth == maxDepth:
			return &refwalk.Error{} // a slice contains itself; the rest stays shared
		case reference.Kind() == reflect.Slice:
			refwalk.CopySlice(reference, reference.Len())
		default:
			entries := reflect.MakeMapWithSize(reference.Type(), reference.Len())
			for key, value := range reference.Seq2() {
				entries.SetMapIndex(key, value)
			}
			reference.Set(entries)
		}
		return nil
	})
	return copied.Elem()
}
