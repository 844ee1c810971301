// Package ir is the generator's intermediate representation, a masked vector language, and a typed
// builder for it.
//
// A kernel is a list of instructions over variables, with labels and branches. It is not in SSA
// form: a variable may be assigned many times. A scalar has one value for all lanes, and may decide
// a branch. A vector has one 64-bit word for each lane. Where lanes take different paths, the code
// runs for all of them, and selects and masked stores confine its effects to the active lanes.
//
// A kernel reaches memory only through its frame, the Go struct that is its one argument, and
// through the slices in that frame, always by index. No variable holds an address that Go could
// change, so a kernel can yield: it saves plain words in the frame and returns to Go, and the next
// call resumes it. The special slice type [Heap] spans all of Go's memory. A record is a struct in
// the Heap, at a different address in each lane.
//
// Cold code is the bodies of [Builder.Unlikely] and [Builder.OutOfLine]. It is placed after the
// main code, and so are the kernel's subroutines ([Routine]).
//
// A paired kernel ([Builder.Pair]) treats two machine vectors, its low and its high half, as one vector
// of twice the width.
//
// Read ir.go and op.go first: they define instructions and operations. The [Builder] is in
// builder.go, with control flow in control.go and routine.go, memory in memory.go, and arithmetic
// in scalar.go and vector.go. deadcode.go, pair.go and cleanup.go are passes over finished code.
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
	KindSlice              // the base address of one of the frame's slices
	KindInts               // an int64 for each lane
	KindFloats             // a float64 for each lane
	KindMask               // a truth value for each lane
)

// Scalar reports whether a variable of this kind lives in a general-purpose register.
func (k Kind) Scalar() bool { return k <= KindSlice }

// A Value names a variable. Zero stands for an absent operand.
type Value int32

// InMemory is the placeholder for a memory operand: the instruction reads that operand as
// [Instr.Folded] says, and not from a register.
const InMemory Value = 1

// A Label names a place in the code.
type Label int32

// A Target describes the machine that a kernel is built for. A kernel's source may consult it to
// choose faster code.
type Target struct {
	Width       int  // lanes in a vector; a power of two up to 8
	Registers   int  // vectors that can be live without a spill
	Predicated  bool // the ISA has mask registers, and a masked store costs what a plain one does
	Preemptible bool // Go can preempt the code anywhere, so Builder.Poll emits nothing
	InFlight    int  // independent vectors to interleave, to hide the latency of long arithmetic
	PairBelow   int  // with fewer live vectors than this, Builder.Pair gains more than its spills cost
	PairBurst   int  // in a paired kernel, how many low-half instructions may run ahead of their high halves
	EmulatesOps bool // the ISA (AVX2) lacks vector OpSar, OpToFloat, OpToInt and Below; emulated.go builds them
	Counting    bool // for profiles, the kernel counts how often a lane enters each branch or loop body (see Counter); Width must be 1
}

// An Instr is one instruction. The comment on each [Op] says which fields it uses.
type Instr struct {
	Op         Op
	Cond       Cond
	Float      bool  // A holds floats
	Lane       uint8 // the first or only lane whose record an OpLoadLine, OpStoreLine, OpLoadQuads or OpStoreQuads moves
	Dst, Dst2  Value
	A, B, C, D Value
	Mask       Value
	Imm        int64 // replaces an absent B, or the absent A of an OpStore; other uses are given by each Op and by accessgroup.Find
	Addr
	Folded     *Instr // a load or a constant that a back end has folded into the operand InMemory
	Label      Label
	RecordCall int32 // the serial number of the GatherWords or ScatterWords call that emitted it; 0 if none did
	Text       string
	Frequency
}

// A Frequency estimates how often an instruction runs.
type Frequency struct {
	Weight    float32 // estimated executions for each call of the kernel or routine; 0 in most code that lowering adds
	ColdDepth uint8   // the number of Unlikely and OutOfLine bodies that enclose the instruction
	Unlikely  bool    // the innermost of those bodies is an Unlikely one
}

// An Addr is element Index+Offset of a field.
type Addr struct {
	Field  *Field
	Base   Value // the slice's base address; absent if the data is in the frame itself
	Index  Value // may be absent; a vector in a gather or scatter
	Offset int
}

// Uses yields a pointer to each operand that the instruction reads, so that a pass can rewrite it.
func (in *Instr) Uses() iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		operands := [...]*Value{&in.A, &in.B, &in.C, &in.D, &in.Mask, &in.Base, &in.Index, nil, nil}
		if in.Folded != nil {
			operands[7], operands[8] = &in.Folded.Base, &in.Folded.Index
		}
		for _, v := range operands {
			if v != nil && *v > InMemory && !yield(v) {
				return
			}
		}
	}
}

// Defs yields a pointer to each result that the instruction writes.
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

// WordsPerLane returns how many words an OpGather, an OpScatter, or a line or quad access (see
// [LineWords]) moves for each lane. It returns 0 for any other instruction, OpScatterNarrow
// included.
func (in *Instr) WordsPerLane() int {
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

// Rename replaces each variable v that the instruction reads or writes with name(v).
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
	// Remat maps each rematerializable variable, which is a constant or a copy of a parameter, to
	// the instruction that computes it. Such a variable is recomputed when it is needed, and never
	// saved in the frame.
	Remat map[Value]Instr
	// HasCounter is true if the kernel has declared a [Counter].
	HasCounter bool
	// Counted lists the branches and loop bodies whose entries a [Counter] counts.
	Counted []exit.Block

	labels Label // the highest label so far
}

// NewValue adds a variable.
func (f *Func) NewValue(k Kind) Value {
	f.Kinds = append(f.Kinds, k)
	return Value(len(f.Kinds) - 1)
}

// IsConstant reports whether v is a constant with the given bits.
func (f *Func) IsConstant(v Value, bits int64) bool {
	r, ok := f.Remat[v]
	return ok && r.Op == OpConst && r.Imm == bits
}

// SmallConstant returns the value of v if v is a scalar constant that fits in 32 bits, as an
// immediate operand must.
func (f *Func) SmallConstant(v Value) (c int64, ok bool) {
	if v == 0 || f.Kinds[v] != KindInt {
		return 0, false
	}
	r, ok := f.Remat[v]
	return r.Imm, ok && r.Op == OpConst && r.Imm == int64(int32(r.Imm))
}

// NewLabel returns a new label. The caller must define it with an OpLabel.
func (f *Func) NewLabel() Label {
	f.labels++
	return f.labels
}

// Labels returns a number that is greater than every label, for sizing a slice indexed by label.
func (f *Func) Labels() int { return int(f.labels) + 1 }

// NewSlot reserves space in the frame for one variable of kind k, and returns its address.
func (f *Func) NewSlot(k Kind) Addr {
	if k.Scalar() || k == KindMask && f.Target.Predicated {
		return f.Frame.Reserve(1)
	}
	return f.Frame.Reserve(f.Target.Width)
}
