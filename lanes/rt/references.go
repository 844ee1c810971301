package rt

import (
	"fmt"
	"reflect"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/refwalk"
)

// walker finds the references that unified code can have.
var walker = refwalk.Walker{Kinds: []reflect.Kind{reflect.Slice, reflect.Pointer}}

// maxDepth bounds the nesting of slices, in case one contains itself.
const maxDepth = 1000

// eachReference calls visit on each slice and pointer in the value at an address. The visitor may
// replace them. It looks inside the elements of slices, but follows no pointer.
func eachReference(typ reflect.Type, value unsafe.Pointer, visit func(reflect.Value)) {
	_ = walker.Walk(typ, value, 0, func(reference reflect.Value, depth int) *refwalk.Error {
		if depth == maxDepth && reference.Kind() == reflect.Slice {
			panic(fmt.Sprintf("lockstep: a %v nests more than %d slices deep; link its parts by index", reference.Type(), maxDepth))
		}
		visit(reference)
		return nil
	})
}

// deepCopy returns a copy of a value, with copies of its slices.
func deepCopy[T any](value T) T {
	eachReference(reflect.TypeFor[T](), unsafe.Pointer(&value), func(reference reflect.Value) {
		if reference.Kind() == reflect.Slice && !reference.IsNil() {
			refwalk.CopySlice(reference, reference.Len())
		}
	})
	return value
}

// hasAliases reports whether two of a value's slices overlap, or one of its pointers leads into
// the value or its slices. A kernel works on separate copies, in rows, of the value and of each slice, so a
// write through one alias would not reach the other.
func hasAliases[T any](value *T) bool {
	typ := reflect.TypeFor[T]()
	if !walker.HasReferences(typ) {
		return false
	}
	var pointedTo []span
	owned := []span{spanOf(unsafe.Slice(value, 1))}
	eachReference(typ, unsafe.Pointer(value), func(r reflect.Value) {
		switch target := targetOf(r); {
		case r.IsNil() || target.start == target.end:
		case r.Kind() == reflect.Slice:
			owned = append(owned, target)
		default:
			pointedTo = append(pointedTo, target)
		}
	})
	slices.SortFunc(owned, byStart)
	for i, s := range owned[1:] {
		if s.overlaps(owned[i]) {
			return true
		}
	}
	return slices.ContainsFunc(pointedTo, func(p span) bool {
		_, inside := slices.BinarySearchFunc(owned, p, func(s, p span) int {
			if s.overlaps(p) {
				return 0
			}
			return byStart(s, p)
		})
		return inside
	})
}
