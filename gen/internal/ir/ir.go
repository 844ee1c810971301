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
	"iter"

	"github.com/lockstep/lockstep/internal/kernel/exit"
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
type Value int32

// InMemory stands for the operand that an instruction reads from its Source.
const InMemory Value = 1

// A Label names a place in the code.
type Label int32

// A Target is what a kernel's author may know about the machine.
type Target struct {
	Width      int  // lanes in a vector; a power of two up to 8
	Registers  int  // vectors that can be live without a spill
	Predicated bool // a masked store costs what a plain one does
	Preempted  bool // Go can interrupt the code anywhere, so it need not poll
	InFlight   int  // vectors to keep in flight in a long chain of arithmetic
	PairBelow  int  // with fewer live vectors than this, Pair gains more than its spills cost
	Stretch    int  // instructions of one half of a pair that may run before the other's
	Partial    bool // vectors lack OpSar, OpToFloat, OpToInt and Below, so the builder composes them
	Counting   bool // the kernel counts the lanes that enter its blocks; Width must be 1
}

// An Instr is one instruction. Its Op says which fields count.
type Instr struct {
	Op         Op
	Cond       Cond
	Float      bool  // A holds floats
	Lane       uint8 // of an access to one lane's record
	Dst, Dst2  Value
	A, B, C, D Value
	Mask       Value
	Imm        int64 // stands in for an absent B, or for the absent A of an OpStore
	Addr
	Source *Instr // a load or a constant that a back end has folded into this instruction
	Label  Label
	Record int32 // numbers the call of GatherWords or ScatterWords that wrote it, if any
	Text   string
	Frequency
}

// A Frequency estimates how often an instruction runs.
type Frequency struct {
	Weight   float32 // executions for each call of the kernel or routine
	Depth    uint8   // how many bodies of Unlikely and OutOfLine are around it
	Unlikely bool    // the innermost of them is that of an Unlikely
}

// An Addr is element Index+Offset of a field.
type Addr struct {
	Field  *Field
	Base   Value // the slice's start; absent where the data is in the frame itself
	Index  Value // may be absent; a vector in a gather or scatter
	Offset int
}

// Uses points at the variables that the instruction reads.
func (in *Instr) Uses() iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		operands := [...]*Value{&in.A, &in.B, &in.C, &in.D, &in.Mask, &in.Base, &in.Index, nil, nil}
		if in.Source != nil {
			operands[7], operands[8] = &in.Source.Base, &in.Source.Index
		}
		for _, v := range operands {
			if v != nil && *v > InMemory && !yield(v) {
				return
			}
		}
	}
}

// Defs points at the variables that the instruction writes.
func (in *Instr) Defs() iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		if in.Dst != 0 && yield(&in.Dst) && in.Dst2 != 0 {
			yield(&in.Dst2)
		}
	}
}

// Reads counts the operands through which the instruction reads v.
func (in *Instr) Reads(v Value) (n int) {
	for use := range in.Uses() {
		if *use == v {
			n++
		}
	}
	return n
}

// Writes reports whether v is one of the instruction's results.
func (in *Instr) Writes(v Value) bool { return v != 0 && (in.Dst == v || in.Dst2 == v) }

// Words returns how many words an instruction moves at each lane's own address, or 0
// if it is no such access.
func (in *Instr) Words() int {
	switch in.Op {
	case OpLoadLine, OpStoreLine:
		return LineWords
	case OpLoadQuads, OpStoreQuads:
		return QuadWords
	case OpGather, OpScatter:
		if in.Dst2 != 0 || in.B != 0 {
			return 2
		}
		return 1
	}
	return 0
}

// Rename replaces each of the instruction's variables.
func (in *Instr) Rename(name func(Value) Value) {
	for v := range in.Uses() {
		*v = name(*v)
	}
	for v := range in.Defs() {
		*v = name(*v)
	}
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
	// Counts tells whether the kernel has a [Counter].
	Counts bool
	// Counted lists the blocks that a [Counter] counts.
	Counted []exit.Block

	labels Label
}

// NewValue adds a variable.
func (f *Func) NewValue(k Kind) Value {
	f.Kinds = append(f.Kinds, k)
	return Value(len(f.Kinds) - 1)
}

// IsConstant reports whether v is a constant with the given bits.
func (f *Func) IsConstant(v Value, bits int64) bool {
	r, ok := f.Recipes[v]
	return ok && r.Op == OpConst && r.Imm == bits
}

// SmallConstant returns the value of a scalar constant that fits in 32 bits.
func (f *Func) SmallConstant(v Value) (c int64, ok bool) {
	if v == 0 || f.Kinds[v] != KindInt {
		return 0, false
	}
	r, ok := f.Recipes[v]
	return r.Imm, ok && r.Op == OpConst && r.Imm == int64(int32(r.Imm))
}

// NewLabel adds a label, which an OpLabel must then place.
func (f *Func) NewLabel() Label {
	f.labels++
	return f.labels
}

// Labels returns a bound on the labels' numbers.
func (f *Func) Labels() int { return int(f.labels) + 1 }

// Slot sets aside room in the frame for one variable of the given kind.
func (f *Func) Slot(k Kind) Addr {
	if k.Scalar() || k == KindMask && f.Target.Predicated {
		return f.Frame.Reserve(1)
	}
	return f.Frame.Reserve(f.Target.Width)
}
