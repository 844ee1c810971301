package bank

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// SliceRows are the rows for one of a value's slices, whose header never changes. They
// cover its capacity, which a kernel can reach by slicing it.
type SliceRows struct {
	Data  []uint64
	Words int64 // in each lane

	header, stride int
	used, written  []int32 // words of an element
}

func newSliceRows(s layout.SliceRows, lanes, capacity int) SliceRows {
	return SliceRows{
		Data: mem.Words(layout.Pad(lanes, layout.Row) * capacity * s.Stride), Words: int64(capacity * s.Stride),
		header: s.Header, stride: s.Stride, used: layout.Words(s.Read, s.Written), written: layout.Words(s.Written),
	}
}

// both returns the words of a lane's slice, and the rows from its first word on.
func (r *SliceRows) both(lane int, value []uint64) (elements, rows []uint64) {
	slice := *(*[]uint64)(unsafe.Pointer(&value[r.header])) // its capacity counts elements
	if cap(slice) == 0 {
		return nil, nil
	}
	return unsafe.Slice(unsafe.SliceData(slice), cap(slice)*r.stride), rowsOf(r.Data, int(r.Words), lane)
}

func (r *SliceRows) isIn(s Span) bool {
	return s.From <= uintptr(8*r.header) && uintptr(8*r.header) < s.To
}

func (r *SliceRows) put(lane int, value []uint64) {
	elements, rows := r.both(lane, value)
	for first := 0; first < len(elements); first += r.stride {
		for _, word := range r.used {
			rows[(first+int(word))*layout.Row] = elements[first+int(word)]
		}
	}
}

func (r *SliceRows) get(lane int, value []uint64) {
	elements, rows := r.both(lane, value)
	for first := 0; first < len(elements); first += r.stride {
		for _, word := range r.written {
			elements[first+int(word)] = rows[(first+int(word))*layout.Row]
		}
	}
}
