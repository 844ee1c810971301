package modelinfo

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/lockstep/lockstep/sim/internal/clone"
)

// A table is a slice in a model whose elements nothing writes. All replications share it, and so do
// scenarios in which it is equal. That saves copying it, and lets a kernel read it once for all lanes.
// Only the kernels show what is written, so a model that runs without them, or has a method Report, has no tables.

// shareTables returns the offsets, in a new template's model, of the tables in the struct v. That
// struct is itself at the given offset. Where the previous template has an equal table, it makes v use that one.
func (b *Builder) shareTables(v reflect.Value, offset uintptr) (offsets []uintptr) {
	// Go writes the slices of lines, pools and histograms between kernels.
	if path := v.Type().PkgPath(); path == simPackage || strings.HasPrefix(path, compiledPrefix) {
		return nil
	}
	for f, value := range v.Fields() {
		switch at := offset + f.Offset; {
		case f.Type.Kind() == reflect.Struct:
			offsets = append(offsets, b.shareTables(value, at)...)
		case f.Type.Kind() == reflect.Slice && slices.Contains(b.ReadOnlySlices, at) && isPlainData(f.Type.Elem()):
			offsets = append(offsets, at)
			if b.previous != nil {
				previous := (*sliceHeader)(unsafe.Add(b.previous.Model.Addr().UnsafePointer(), at))
				shareIfEqual((*sliceHeader)(unsafe.Pointer(value.UnsafeAddr())), *previous, f.Type.Elem().Size())
			}
		}
	}
	return offsets
}

// isPlainData reports whether a value of a type has nothing that must be copied, seeded or restarted for a replication.
func isPlainData(typ reflect.Type) bool {
	return !clone.HasReferences(typ) && !contains(typ, isStreamOrStatistic)
}

// shareIfEqual replaces a slice with another if their elements have the same bytes.
func shareIfEqual(slice *sliceHeader, other sliceHeader, elementSize uintptr) {
	if len(*slice) == len(other) && cap(*slice) == cap(other) && bytes.Equal(bytesOf(*slice, elementSize), bytesOf(other, elementSize)) {
		*slice = other
	}
}

// bytesOf returns the memory of a slice's elements.
func bytesOf(slice sliceHeader, elementSize uintptr) []byte {
	return unsafe.Slice(unsafe.SliceData(slice), uintptr(len(slice))*elementSize)
}
