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
	Uint32s              // []uint32; a lane widens an element with zeros
	Heap                 // a nil []uint64, so that an index is an address over 8
)

// A Field is a field of a frame.
type Field struct {
	Name string
	Doc  string
	Type Type
	Len  int // of an Array
	Byte int // where it starts in the frame, on a 64-bit machine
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

func (f *Field) size() int {
	if f.IsSlice() {
		return 24
	}
	return 8
}

// A Frame is the Go struct that a kernel gets a pointer to: its parameters,
// its results, and all that it must remember while it is suspended.
type Frame struct {
	Fields []*Field // all but State
	Resume *Field   // where to go on; 0 starts afresh
	Exit   *Field   // why the kernel returned
	Shift  *Field   // how far into State a back end has moved its start, to align it
	State  *Field   // the last field, so that it can grow
}

func newFrame() *Frame {
	fr := &Frame{State: &Field{Name: "State", Type: Array, Doc: "the kernel's own: arrays, and spilled and suspended variables"}}
	fr.Resume = fr.add(Field{Name: "Resume", Type: Int64, Doc: "where the next call goes on; 0 starts afresh"})
	fr.Exit = fr.add(Field{Name: "Exit", Type: Reason, Doc: "why the last call returned"})
	fr.Shift = fr.add(Field{Name: "Shift", Type: Int64, Doc: "the kernel's own: bytes of State that it skips"})
	return fr
}

// add appends a field, ahead of State.
func (fr *Frame) add(f Field) *Field {
	f.Byte = fr.State.Byte
	fr.State.Byte += f.size()
	fr.Fields = append(fr.Fields, &f)
	return &f
}

// Reserve sets aside words of State. Where a back end has put State on a cache
// line, a vector's worth of them never straddles two.
func (fr *Frame) Reserve(words int) Addr {
	start := layout.Pad(fr.State.Len, min(1<<bits.Len(uint(words-1)), layout.Line))
	fr.State.Len = start + words
	return Addr{Field: fr.State, Offset: start}
}
