package ir

import "fmt"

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
		Uint64s: "[]uint64", Float64s: "[]float64", Uint32s: "[]uint32",
	}[f.Type]
}

func (f *Field) size() int {
	switch {
	case f.IsSlice():
		return 24
	case f.Type == Array:
		return 8 * f.Len
	}
	return 8
}

// A Frame is the Go struct that a kernel gets a pointer to: its parameters,
// its results, and all that it must remember while it is suspended.
type Frame struct {
	Fields []*Field
	Resume *Field // where to go on; 0 starts afresh
	Exit   *Field // why the kernel returned
	State  *Field // the last field, so that it can grow
}

func (fr *Frame) add(f Field) *Field {
	if n := len(fr.Fields); n > 0 {
		f.Byte = fr.Fields[n-1].Byte + fr.Fields[n-1].size()
	}
	fr.Fields = append(fr.Fields, &f)
	return &f
}

// Reserve sets aside words of State for the compiler's own use.
func (fr *Frame) Reserve(words int) Addr {
	fr.State.Len += words
	return Addr{Field: fr.State, Offset: fr.State.Len - words}
}
