package sim

import (
	"bytes"
	"reflect"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/sim/internal/clone"
)

// A table is a slice in a model whose elements nothing writes. All replications share it, as do the
// scenarios in which it is equal. That saves copies, and lets a kernel read it once for all lanes.

// shareTables returns the offsets of the tables among the fields of a struct, which is at an offset in
// a new scenario's model.
func (e *experiment) shareTables(v reflect.Value, offset uintptr) (tables []uintptr) {
	if v.Type().PkgPath() == limitType.PkgPath() { // the driver writes the slices of this package's types
		return nil
	}
	for f, value := range v.Fields() {
		switch at := offset + f.Offset; {
		case f.Type.Kind() == reflect.Struct:
			tables = append(tables, e.shareTables(value, at)...)
		case f.Type.Kind() == reflect.Slice && slices.Contains(e.unwritten, at) && isPlain(f.Type.Elem()):
			tables = append(tables, at)
			if len(e.scenarios) > 0 {
				last := unsafe.Pointer(e.scenarios[len(e.scenarios)-1].model.UnsafeAddr())
				shareIfEqual((*header)(unsafe.Pointer(value.UnsafeAddr())), *(*header)(unsafe.Add(last, at)), f.Type.Elem().Size())
			}
		}
	}
	return tables
}

// isPlain reports whether a value of a type has nothing that is to be copied, seeded or restarted.
func isPlain(typ reflect.Type) bool { return !clone.Refers(typ) && !holds(typ, false, isManaged) }

func shareIfEqual(slice *header, other header, elementSize uintptr) {
	contents := func(h header) []byte { return unsafe.Slice(unsafe.SliceData(h), uintptr(len(h))*elementSize) }
	if len(*slice) == len(other) && cap(*slice) == cap(other) && bytes.Equal(contents(*slice), contents(other)) {
		*slice = other
	}
}
