package rt

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
)

// A span is memory that a lane can reach.
type span struct {
	start, end uintptr
	lane       int
	written    bool
}

const everyLane = -1

func spanOf[T any](s []T) span {
	start := uintptr(unsafe.Pointer(unsafe.SliceData(s)))
	return span{start: start, end: start + uintptr(len(s))*reflect.TypeFor[T]().Size(), lane: everyLane}
}

// Reach notes the memory that the active lanes can reach by way of an argument
// or a result, and whether the kernel writes behind it.
func Reach[T any](c *Call, s []T, written bool) {
	w := c.workspace()
	Elements(c, s) // so that it cannot move
	w.spans = append(w.spans, spanOf(s))
	typ := reflect.TypeFor[T]()
	pointer := typ.Kind() == reflect.Pointer
	if pointer {
		typ = typ.Elem()
	}
	size, nested := typ.Size(), hasSlices(typ)
	if !pointer && !nested {
		return
	}
	for lane := range c.mask.Lanes() {
		note := func(start unsafe.Pointer, size uintptr) {
			w.spans = append(w.spans, span{uintptr(start), uintptr(start) + size, lane, written})
		}
		value := unsafe.Pointer(&s[lane])
		if pointer {
			if value = *(*unsafe.Pointer)(value); value == nil {
				continue
			}
			note(value, size)
		}
		if nested {
			eachSlice(typ, value, 0, func(s reflect.Value) { note(s.UnsafePointer(), uintptr(s.Len())*s.Type().Elem().Size()) })
		}
	}
}

// Untangle makes the call run one lane after another if one may write what
// another can reach.
func (c *Call) Untangle() {
	spans := c.workspace().spans
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.start, b.start) })
	// Spans that overlap form a cluster, which is harmless if it is one lane's or only read.
	var cluster span
	mixed := false
	for _, s := range spans {
		switch {
		case s.start == s.end:
		case s.start >= cluster.end:
			cluster, mixed = s, false
		default:
			cluster.end, cluster.written = max(cluster.end, s.end), cluster.written || s.written
			if mixed = mixed || s.lane != cluster.lane; mixed && cluster.written {
				c.ISA = cpufeat.Go
				return
			}
		}
	}
}

var sliceHolders sync.Map // whether each type has slices

// hasSlices reports whether a type is a slice or has one, not behind a pointer.
func hasSlices(typ reflect.Type) bool {
	switch typ.Kind() {
	case reflect.Slice:
		return true
	case reflect.Array:
		return hasSlices(typ.Elem())
	case reflect.Struct:
		if known, ok := sliceHolders.Load(typ); ok {
			return known.(bool)
		}
		found := false
		for field := range typ.Fields() {
			found = found || hasSlices(field.Type)
		}
		sliceHolders.Store(typ, found)
		return found
	default:
		return false
	}
}

// maxDepth bounds the nesting of slices, in case one holds itself.
const maxDepth = 1000

// eachSlice calls visit on each slice in a value, which it may replace, and then
// goes through that slice's elements.
func eachSlice(typ reflect.Type, value unsafe.Pointer, depth int, visit func(reflect.Value)) {
	if !hasSlices(typ) {
		return
	}
	if typ.Kind() == reflect.Struct {
		for field := range typ.Fields() {
			eachSlice(field.Type, unsafe.Add(value, field.Offset), depth, visit)
		}
		return
	}
	sequence := reflect.NewAt(typ, value).Elem()
	if typ.Kind() == reflect.Slice {
		if depth++; depth > maxDepth {
			panic(fmt.Sprintf("lockstep: a %v nests more than %d slices deep; link its parts by index", typ, maxDepth))
		}
		visit(sequence)
		value = sequence.UnsafePointer()
	}
	if element := typ.Elem(); hasSlices(element) {
		for i := range uintptr(sequence.Len()) {
			eachSlice(element, unsafe.Add(value, i*element.Size()), depth, visit)
		}
	}
}

// clone returns a copy of a value that has slices of its own.
func clone[T any](value T) T {
	eachSlice(reflect.TypeFor[T](), unsafe.Pointer(&value), 0, func(s reflect.Value) {
		if !s.IsNil() {
			own := reflect.MakeSlice(s.Type(), s.Len(), s.Len())
			reflect.Copy(own, s)
			s.Set(own)
		}
	})
	return value
}
