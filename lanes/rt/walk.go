package rt

import (
	"fmt"
	"reflect"
	"slices"
	"sync"
	"unsafe"
)

// hasReferences reports whether a type is a slice or a pointer, or has one.
func hasReferences(typ reflect.Type) bool {
	switch typ.Kind() {
	case reflect.Slice, reflect.Pointer:
		return true
	case reflect.Array:
		return hasReferences(typ.Elem())
	case reflect.Struct:
		return len(referenceFields(typ)) > 0
	default:
		return false
	}
}

var knownFields sync.Map // by type; asking reflect again would allocate in every call

// referenceFields returns those of a struct's fields that have references.
func referenceFields(typ reflect.Type) []reflect.StructField {
	known, ok := knownFields.Load(typ)
	if !ok {
		known = slices.DeleteFunc(slices.Collect(typ.Fields()), func(f reflect.StructField) bool { return !hasReferences(f.Type) })
		knownFields.Store(typ, known)
	}
	return known.([]reflect.StructField)
}

// maxDepth bounds the nesting of slices, in case one holds itself.
const maxDepth = 1000

// eachReference calls visit on each slice and pointer in a value, which it may
// replace. It goes on through a slice's elements, but follows no pointer.
func eachReference(typ reflect.Type, value unsafe.Pointer, depth int, visit func(reflect.Value)) {
	if !hasReferences(typ) {
		return
	}
	if typ.Kind() == reflect.Struct {
		for _, field := range referenceFields(typ) {
			eachReference(field.Type, unsafe.Add(value, field.Offset), depth, visit)
		}
		return
	}
	v := reflect.NewAt(typ, value).Elem()
	switch typ.Kind() {
	case reflect.Pointer:
		visit(v)
		return
	case reflect.Slice:
		if depth++; depth > maxDepth {
			panic(fmt.Sprintf("lockstep: a %v nests more than %d slices deep; link its parts by index", typ, maxDepth))
		}
		visit(v)
		value = v.UnsafePointer()
	}
	if element := typ.Elem(); hasReferences(element) {
		for i := range uintptr(v.Len()) {
			eachReference(element, unsafe.Add(value, i*element.Size()), depth, visit)
		}
	}
}

// clone returns a copy of a value that has slices of its own.
func clone[T any](value T) T {
	eachReference(reflect.TypeFor[T](), unsafe.Pointer(&value), 0, func(s reflect.Value) {
		if s.Kind() == reflect.Slice && !s.IsNil() {
			own := reflect.MakeSlice(s.Type(), s.Len(), s.Len())
			reflect.Copy(own, s)
			s.Set(own)
		}
	})
	return value
}

// aliases reports whether a value has two ways to one of its own bytes. A lane
// keeps its parts in different places, so they would drift apart.
func aliases[T any](value *T) bool {
	typ := reflect.TypeFor[T]()
	if !hasReferences(typ) {
		return false
	}
	var pointed []span
	own := []span{spanOf(unsafe.Slice(value, 1))}
	eachReference(typ, unsafe.Pointer(value), 0, func(r reflect.Value) {
		switch target := targetOf(r); {
		case r.IsNil() || target.start == target.end:
		case r.Kind() == reflect.Slice:
			own = append(own, target)
		default:
			pointed = append(pointed, target)
		}
	})
	slices.SortFunc(own, byStart)
	for i, s := range own[1:] {
		if s.overlaps(own[i]) {
			return true
		}
	}
	return slices.ContainsFunc(pointed, func(p span) bool {
		_, inside := slices.BinarySearchFunc(own, p, func(s, p span) int {
			if s.overlaps(p) {
				return 0
			}
			return byStart(s, p)
		})
		return inside
	})
}
