package rt

import (
	"cmp"
	"reflect"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
)

// A span is memory that a lane can reach.
type span struct {
	start, end uintptr
	lane       int
	written    bool
}

// What a span has in place of a lane.
const (
	ownElement = -1 // each lane uses one element of a caller's slice
	everyLane  = -2 // any lane may read any part
)

func spanOf[T any](s []T) span {
	start := uintptr(unsafe.Pointer(unsafe.SliceData(s)))
	return span{start: start, end: start + uintptr(len(s))*unsafe.Sizeof(s[0]), lane: ownElement}
}

// targetOf returns what a slice or a pointer refers to.
func targetOf(reference reflect.Value) span {
	start, size := uintptr(reference.UnsafePointer()), reference.Type().Elem().Size()
	if reference.Kind() == reflect.Slice {
		size *= uintptr(reference.Len())
	}
	return span{start: start, end: start + size}
}

func (s span) overlaps(t span) bool { return max(s.start, t.start) < min(s.end, t.end) }

func byStart(a, b span) int { return cmp.Compare(a.start, b.start) }

// Reach notes the memory that the active lanes can reach by way of an argument,
// and whether the kernel writes behind it.
func Reach[T any](c *Call, s []T, written bool) {
	w := c.workspace()
	Elements(c, s) // so that it cannot move
	w.spans = append(w.spans, spanOf(s))
	typ := reflect.TypeFor[T]()
	kind := typ.Kind()
	if kind == reflect.Pointer || kind == reflect.Slice {
		typ = typ.Elem()
	} else if !hasReferences(typ) {
		return
	}
	size, nested := typ.Size(), hasReferences(typ)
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
			eachReference(typ, unsafe.Add(first, i*size), 0, func(r reflect.Value) {
				if target := targetOf(r); r.Kind() == reflect.Slice {
					w.spans = append(w.spans, span{target.start, target.end, lane, written})
				}
			})
		}
	}
}

// Reads notes a table of so many bytes, and the slices that it has. The address may be 0.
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

// Result makes the call run one lane after another if a result overlaps what has
// been noted, other than as an argument's own slice.
func Result[T any](c *Call, s []T) {
	Elements(c, s) // so that it cannot move
	result := spanOf(s)
	if slices.ContainsFunc(c.scratch.spans, func(s span) bool { return s.lane != ownElement && s.overlaps(result) }) {
		c.ISA = cpufeat.Go
	}
}

// Untangle makes the call run one lane after another if one may write through an
// argument what another can reach.
func (c *Call) Untangle() {
	spans := c.workspace().spans
	if !slices.ContainsFunc(spans, func(s span) bool { return s.written }) {
		return
	}
	slices.SortFunc(spans, byStart)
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
