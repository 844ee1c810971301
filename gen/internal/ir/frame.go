package ir

import (
	"fmt"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A Type is the Go type of a frame's field.
type Type uint8

// The types of field.
const (
	Int64    Type = iota // int64
	Float64              // float64
	Reason               // exit.Reason
	Array                // [Len]uint64
	Uint64s              // []uint64
	Float64s             // []float64
	Uint32s              // []uint32; a load zero-extends each element to a word
	Heap                 // all of Go's memory: a nil []uint64, so that an index is an address divided by 8
)

// A Field is a field of a frame.
type Field struct {
	Name       string
	Doc        string
	Type       Type
	Len        int // of an Array
	ByteOffset int // from the start of the frame, on a 64-bit machine
}

// IsSlice reports whether the field's elements lie outside the frame.
func (f *Field) IsSlice() bool { return f.Type >= Uint64s }

// ElemSize returns the size of one element in bytes.
func (f *Field) ElemSize() int {
	if f.Type == Uint32s {
		return 4
	}
	return 8
}

// GoType returns the field's type as Go source.
func (f *Field) GoType() string {
	if f.Type == Array {
		return fmt.Sprintf("[%d]uint64", f.Len)
	}
	return [...]string{
		Int64: "int64", Float64: "float64", Reason: "exit.Reason",
		Uint64s: "[]uint64", Float64s: "[]float64", Uint32s: "[]uint32", Heap: "[]uint64",
	}[f.Type]
}

// size returns the bytes that the field takes in the frame. It does not apply to an Array.
func (f *Field) size() int {
	if f.IsSlice() {
		return 24
	}
	return 8
}

// A Frame describes the Go struct that is a kernel's one argument. It holds the kernel's
// parameters, its results, and everything that must survive while the kernel is suspended.
type Frame struct {
	Fields []*Field // all but State
	Resume *Field   // the point at which the next call resumes; 0 starts from the beginning
	Exit   *Field   // why the kernel returned
	Shift  *Field   // the bytes that a back end skips at the start of State, to align it
	State  *Field   // working storage; it is the last field, so that it can grow
}

func newFrame() *Frame {
	fr := &Frame{State: &Field{Name: "State", Type: Array, Doc: "private to the kernel: arrays, and spilled and suspended variables"}}
	fr.Resume = fr.add(Field{Name: "Resume", Type: Int64, Doc: "where the next call resumes; 0 starts from the beginning"})
	fr.Exit = fr.add(Field{Name: "Exit", Type: Reason, Doc: "why the last call returned"})
	fr.Shift = fr.add(Field{Name: "Shift", Type: Int64, Doc: "private to the kernel: bytes skipped to align State"})
	return fr
}

// add appends a field, ahead of State.
func (fr *Frame) add(f Field) *Field {
	f.ByteOffset = fr.State.ByteOffset
	fr.State.ByteOffset += f.size()
	fr.Fields = append(fr.Fields, &f)
	return &f
}

// Reserve allocates the given number of words in State, and returns the address of the first. They
// are aligned, so that if a back end has aligned State to a cache line, a vector never straddles
// two lines.
func (fr *Frame) Reserve(words int) Addr {
	start := layout.Pad(fr.State.Len, min(1<<bits.Len(uint(words-1)), layout.Line))
	fr.State.Len = start + words
	return Addr{Field: fr.State, Offset: start}
}
