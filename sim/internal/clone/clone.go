// Package clone makes copies of a model that have nothing in common which could change.
package clone

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/lockstep/lockstep/random"
)

// maxDepth bounds the nesting of slices and maps, in case one holds itself.
const maxDepth = 100

// Shared reports whether a field's tag promises that what it refers to is only read.
func Shared(field reflect.StructField) bool {
	return slices.Contains(strings.Split(field.Tag.Get("sim"), ",")[1:], "shared")
}

var knownFields sync.Map // by type; asking reflect again would allocate in every call

// fieldsThatRefer returns the fields of a struct that a plain copy does not part.
func fieldsThatRefer(typ reflect.Type) []reflect.StructField {
	known, ok := knownFields.Load(typ)
	if !ok {
		known = slices.DeleteFunc(slices.Collect(typ.Fields()), func(f reflect.StructField) bool { return Shared(f) || !Refers(f.Type) })
		knownFields.Store(typ, known)
	}
	return known.([]reflect.StructField)
}

// Refers reports whether a plain copy of a value of a type would share something that can change.
func Refers(typ reflect.Type) bool {
	switch typ.Kind() {
	case reflect.Slice, reflect.Map, reflect.Pointer, reflect.UnsafePointer, reflect.Interface, reflect.Chan:
		return true
	case reflect.Array:
		return Refers(typ.Elem())
	case reflect.Struct:
		return typ != reflect.TypeFor[random.Distribution]() && len(fieldsThatRefer(typ)) > 0 // its table never changes
	default:
		return false
	}
}

// A Refusal names a value that cannot be copied.
type Refusal struct{ Path, Why string }

func (r *Refusal) Error() string { return r.Path + " " + r.Why }

// Detach gives an addressable value slices and maps of its own. It fails on a pointer,
// channel or interface through which two copies could reach the same data, unless its
// field is tagged as shared.
func Detach(v reflect.Value) error {
	if refusal := detach(v, 0); refusal != nil {
		refusal.Path = v.Type().Name() + refusal.Path
		return refusal
	}
	return nil
}

func detach(v reflect.Value, depth int) *Refusal {
	switch kind := v.Kind(); {
	case !Refers(v.Type()):
		return nil
	case kind == reflect.Struct:
		return detachFields(v, depth)
	case kind == reflect.Array:
		return detachElements(v, depth)
	case v.IsNil(), kind == reflect.Interface && !Refers(v.Elem().Type()):
		return nil
	case depth == maxDepth:
		return &Refusal{Why: fmt.Sprintf("nests over %d deep; link its parts by index", maxDepth)}
	case kind == reflect.Slice:
		own := reflect.MakeSlice(v.Type(), v.Len(), v.Cap())
		reflect.Copy(own, v)
		v.Set(own)
		return detachElements(v, depth+1)
	case kind == reflect.Map:
		return detachEntries(v, depth+1)
	}
	return &Refusal{Why: fmt.Sprintf("is a %v, through which one replication could change what another sees; "+
		"leave it nil and set it in Start, or tag the field `sim:\",shared\"` if it is only read", v.Type())}
}

func detachFields(v reflect.Value, depth int) *Refusal {
	for _, f := range fieldsThatRefer(v.Type()) {
		if r := detach(openField(v, f), depth); r != nil {
			r.Path = "." + f.Name + r.Path
			return r
		}
	}
	return nil
}

// openField returns a field of an addressable struct, as if it were exported.
func openField(v reflect.Value, f reflect.StructField) reflect.Value {
	return reflect.NewAt(f.Type, v.Field(f.Index[0]).Addr().UnsafePointer()).Elem()
}

func detachElements(v reflect.Value, depth int) *Refusal {
	if !Refers(v.Type().Elem()) {
		return nil
	}
	for i := range v.Len() {
		if r := detach(v.Index(i), depth); r != nil {
			r.Path = fmt.Sprintf("[%d]%s", i, r.Path)
			return r
		}
	}
	return nil
}

func detachEntries(v reflect.Value, depth int) *Refusal {
	own, element := reflect.MakeMapWithSize(v.Type(), v.Len()), reflect.New(v.Type().Elem()).Elem()
	for key, value := range v.Seq2() {
		element.Set(value)
		if r := detach(element, depth); r != nil {
			r.Path = fmt.Sprintf("[%v]%s", key, r.Path)
			return r
		}
		own.SetMapIndex(key, element)
	}
	v.Set(own)
	return nil
}
