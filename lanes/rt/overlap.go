package rt

import (
	"cmp"
	"reflect"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
)

// A vector kernel interleaves the lanes' reads and writes, whereas the scalar source runs the lanes
// in turn. The two agree unless one lane writes memory that another uses. Generated code lists
// the memory of a call with the functions in this file, and in that case they choose the pure-Go form,
// which also runs the lanes in turn.

// A span is a range of addresses that a lane can reach.
type span struct {
	start, end uintptr
	lane       int
	written    bool
}

// The values of span.lane for memory that is not one lane's.
const (
	elementPerLane = -1 // each lane uses one element of a caller's slice
	everyLane      = -2 // any lane may read any part
)

func spanOf[T any](s []T) span {
	start := uintptr(unsafe.Pointer(unsafe.SliceData(s)))
	return span{start: start, end: start + uintptr(len(s))*unsafe.Sizeof(s[0]), lane: elementPerLane}
}

// targetOf returns the memory that a slice or a pointer refers to. Only start and end are set.
func targetOf(reference reflect.Value) span {
	start, size := uintptr(reference.UnsafePointer()), reference.Type().Elem().Size()
	if reference.Kind() == reflect.Slice {
		size *= uintptr(reference.Len())
	}
	return span{start: start, end: start + size}
}

func (s span) overlaps(t span) bool { return max(s.start, t.start) < min(s.end, t.end) }

func byStart(a, b span) int { return cmp.Compare(a.start, b.start) }

// Reach records the memory that the active lanes can reach through the argument s, which has an element
// for each lane. The flag written says whether the kernel writes through s's slices or pointers.
// An element that is itself a pointer is followed. Below that, only slices are, and no pointer.
func Reach[T any](c *Call, s []T, written bool) {
	w := c.workspace()
	Elements(c, s) // keeps s off the stack, where it could move
	w.spans = append(w.spans, spanOf(s))
	typ := reflect.TypeFor[T]()
	kind := typ.Kind()
	if kind == reflect.Pointer || kind == reflect.Slice {
		typ = typ.Elem()
	} else if !walker.HasReferences(typ) {
		return
	}
	size, nested := typ.Size(), walker.HasReferences(typ)
	for lane := range c.mask.Active() {
		first, count := unsafe.Pointer(&s[lane]), uintptr(1)
		if kind == reflect.Slice {
			count = uintptr(len(*(*[]byte)(first)))
		}
		if kind == reflect.Pointer || kind == reflect.Slice {
			if first = *(*unsafe.Pointer)(first); first == nil {
				continue
			}
			w.spans = append(w.spans, span{uintptr(first), uintptr(first) + count*size, lane, written})
		}
		for i := uintptr(0); nested && i < count; i++ {
			eachReference(typ, unsafe.Add(first, i*size), func(r reflect.Value) {
				if target := targetOf(r); r.Kind() == reflect.Slice {
					w.spans = append(w.spans, span{target.start, target.end, lane, written})
				}
			})
		}
	}
}

// Reads records that every lane may read the size bytes at an address, and the slices
// in the given fields there. It does nothing if the address is 0.
func (c *Call) Reads(address int64, size uintptr, fields ...Slice) {
	if address == 0 {
		return
	}
	w := c.workspace()
	w.spans = append(w.spans, span{start: uintptr(address), end: uintptr(address) + size, lane: everyLane})
	for _, field := range fields {
		header := (address + int64(field.Offset)) / 8
		start, length := uintptr(Peek(header)), uintptr(Peek(header+1))
		w.spans = append(w.spans, span{start: start, end: start + length*field.ElementSize, lane: everyLane})
	}
}

// Result makes the call use the pure-Go form if the result s overlaps memory that [Reach] or
// [Call.Reads] has recorded. An argument's own slice of one element for each lane does not count.
func Result[T any](c *Call, s []T) {
	Elements(c, s) // keeps s off the stack, where it could move
	result := spanOf(s)
	if slices.ContainsFunc(c.scratch.spans, func(s span) bool { return s.lane != elementPerLane && s.overlaps(result) }) {
		c.ISA = cpufeat.Go
	}
}

// Untangle makes the call use the pure-Go form if some lane may write, through an
// argument, to memory that another lane can reach.
func (c *Call) Untangle() {
	spans := c.workspace().spans
	if !slices.ContainsFunc(spans, func(s span) bool { return s.written }) {
		return
	}
	slices.SortFunc(spans, byStart)
	// Overlapping spans form a cluster. A cluster is harmless if it belongs to one lane, or is only read.
	var cluster span
	severalLanes := false
	for _, s := range spans {
		switch {
		case s.start == s.end:
		case s.start >= cluster.end:
			cluster, severalLanes = s, false
		default:
			cluster.end, cluster.written = max(cluster.end, s.end), cluster.written || s.written
			severalLanes = severalLanes || s.lane != cluster.lane
			if severalLanes && cluster.written {
				c.ISA = cpufeat.Go
				return
			}
		}
	}
}
