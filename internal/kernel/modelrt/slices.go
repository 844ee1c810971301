package modelrt

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/rows"
)

// SliceRows holds the elements of one of a model's slices in rows, with the lanes' copies of each
// word side by side. The kernels never change such a slice's header. The rows cover its whole capacity,
// which a kernel can reach by slicing.
type SliceRows struct {
	rows.Rows

	header        int     // the word of the replication at which the slice's header starts
	stride        int     // the number of words in an element
	used, written []int32 // the words of an element that the kernels read or write, and those that they write
}

func newSliceRows(s layout.SliceRows, width, capacity int) SliceRows {
	return SliceRows{
		Rows:   rows.New(width, capacity*s.Stride),
		header: s.Header, stride: s.Stride, used: layout.Words(s.Read, s.Written), written: layout.Words(s.Written),
	}
}

// isIn reports whether the slice's header lies in a span.
func (r *SliceRows) isIn(s Span) bool {
	return s.From <= uintptr(8*r.header) && uintptr(8*r.header) < s.To
}

// views returns the words of the slice in a lane's Go value, and that lane's rows.
func (r *SliceRows) views(lane int, value []uint64) (elements []uint64, inRows rows.Lane) {
	slice := *(*[]uint64)(unsafe.Pointer(&value[r.header])) // its capacity counts elements, not words
	if cap(slice) == 0 {
		return nil, nil
	}
	return unsafe.Slice(unsafe.SliceData(slice), cap(slice)*r.stride), r.Lane(lane)
}

// put copies a lane's elements to the rows. value is the lane's Go value, which holds the slice's header.
func (r *SliceRows) put(lane int, value []uint64) {
	elements, inRows := r.views(lane, value)
	for first := 0; first < len(elements); first += r.stride {
		inRows.Skip(first).Store(elements[first:], r.used)
	}
}

// get is the reverse of put, for the words that the kernels may have written.
func (r *SliceRows) get(lane int, value []uint64) {
	elements, inRows := r.views(lane, value)
	for first := 0; first < len(elements); first += r.stride {
		inRows.Skip(first).Load(elements[first:], r.written)
	}
}
