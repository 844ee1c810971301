// Package ir is the generator's masked vector language, and a typed builder
// for it.
//
// A kernel is a list of instructions over variables, with labels and branches.
// A scalar is the same in all lanes and may steer a branch. A vector has one
// 64-bit word a lane. Lanes that disagree are steered by masks: code runs for
// all of them, and selects and masked stores confine its effects.
//
// A kernel reaches memory only through its frame, a Go struct, and the slices
// in that frame, always by index. No variable holds an address that Go could
// change, so a kernel can be suspended by saving plain words.
package ir

import (
	"golang.org/x/tools/container/intsets"

	"github.com/lockstep/lockstep/internal/exit"
)

// A Kind is the type of a variable.
type Kind uint8

// The kinds of variable.
const (
	KindInt    Kind = iota // one int64 for all lanes
	KindSlice              // the start of one of the frame's slices
	KindInts               // an int64 a lane
	KindFloats             // a float64 a lane
	KindMask               // a truth value a lane
)

// Scalar reports whether the kind lives in a general register.
func (k Kind) Scalar() bool { return k <= KindSlice }

// A Value names a variable. Zero stands for an absent operand.
type Value int

// A Label names a place in the code.
type Label int

// A Target is what a kernel's author may know about the machine.
type Target struct {
	Width      int  // lanes in a vector; a power of two up to 8
	Registers  int  // vectors that can be live without a spill
	Predicated bool // a masked store costs what a plain one does
	Preempted  bool // Go can interrupt the code anywhere, so it need not poll
	InFlight   int  // vectors to keep in flight in a long chain of arithmetic
	PairBelow  int  // with fewer live vectors than this, Pair gains more than its spills cost
	Partial    bool // vectors lack OpSar, OpToFloat, OpToInt and Below, so the builder composes them
	Counting   bool // the kernel counts the lanes that enter its blocks; Width must be 1
}

// An Instr is one instruction. Its Op says which fields count.
type Instr struct {
	Op         Op
	Cond       Cond
	Lane       uint8 // of an OpLoadLine
	Dst, Dst2  Value
	A, B, C, D Value
	Mask       Value
	Imm        int64 // stands in for an absent B
	Addr
	Label  Label
	Text   string
	Weight float64 // estimated executions for each call of the kernel

	OutOfLine bool // it is in the body of a [Builder.OutOfLine]
}

// An Addr is element Index+Offset of a field.
type Addr struct {
	Field  *Field
	Base   Value // the slice's start; absent where the data is in the frame itself
	Index  Value // may be absent; a vector in a gather or scatter
	Offset int
}

// Uses points at the variables that the instruction reads.
func (in *Instr) Uses() []*Value {
	return present(&in.A, &in.B, &in.C, &in.D, &in.Mask, &in.Base, &in.Index)
}

// Defs points at the variables that the instruction writes.
func (in *Instr) Defs() []*Value { return present(&in.Dst, &in.Dst2) }

func present(operands ...*Value) []*Value {
	kept := operands[:0]
	for _, v := range operands {
		if *v != 0 {
			kept = append(kept, v)
		}
	}
	return kept
}

// A Func is one kernel, built for one target.
type Func struct {
	Name   string
	Target Target
	Frame  *Frame
	Code   []Instr
	// Kinds gives the kind of each Value.
	Kinds []Kind
	// Recipes holds, for each constant and each copy of a parameter, the
	// instruction that makes it. Such a variable is made again, never saved.
	Recipes map[Value]Instr
	// Counted lists the blocks that a [Counter] counts.
	Counted []exit.Block

	labels Label
	slots  intsets.Sparse // by their offsets
}

// NewValue adds a variable.
func (f *Func) NewValue(k Kind) Value {
	f.Kinds = append(f.Kinds, k)
	return Value(len(f.Kinds) - 1)
}

// NewLabel adds a label, which an OpLabel must then place.
func (f *Func) NewLabel() Label {
	f.labels++
	return f.labels
}

// Slot sets aside room in the frame for one variable of the given kind.
func (f *Func) Slot(k Kind) Addr {
	words := f.Target.Width
	if k.Scalar() {
		words = 1
	}
	slot := f.Frame.Reserve(words)
	f.slots.Insert(slot.Offset)
	return slot
}

// IsSlot reports whether Slot has given out an address.
func (f *Func) IsSlot(a Addr) bool {
	return a.Field == f.Frame.State && a.Index == 0 && f.slots.Has(a.Offset)
}
