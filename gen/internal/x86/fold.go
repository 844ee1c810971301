package x86

import (
	"slices"

	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Most vector instructions can take one operand from memory. A load or a constant
// that only one of them needs is folded into it, which saves a slot in the CPU's
// front end. Kernels that spill much are bound by those slots.

// foldReach is how far ahead the one use of a load may be.
const foldReach = 8

// fold notes the loads that can be folded, and swaps operands to suit them.
func (e *emitter) fold() {
	code := e.f.Code
	mentions := make([]int, len(e.f.Kinds))
	for i := range code {
		for _, v := range append(code[i].Uses(), code[i].Defs()...) {
			mentions[*v]++
		}
	}
	e.folded = map[ir.Value]*ir.Instr{}
	for i := range code {
		load := &code[i]
		if !e.isFoldable(load) || mentions[load.Dst] != 2 {
			continue
		}
		for j := i + 1; j < min(i+foldReach, len(code)); j++ {
			in := &code[j]
			if slices.ContainsFunc(in.Uses(), func(v *ir.Value) bool { return *v == load.Dst }) {
				e.foldInto(in, load)
				break
			}
			if in.Op != ir.OpComment && (!in.Op.Pure() || e.f.Kinds[in.Dst].Scalar()) {
				break // it may change the memory or the address
			}
		}
	}
}

func (e *emitter) isFoldable(in *ir.Instr) bool {
	switch k := e.f.Kinds[in.Dst]; {
	case in.Dst == 0 || k.Scalar():
		return false
	case in.Op == ir.OpConst:
		return k != ir.KindMask
	default:
		return in.Op == ir.OpLoad && in.Mask == 0 && in.Field.ElemSize() == 8 && (k != ir.KindMask || !e.avx512)
	}
}

func (e *emitter) foldInto(in, load *ir.Instr) {
	slot, commutes := e.memorySlot(in)
	if slot == nil || e.folded[*slot] != nil || in.Op == ir.OpGather && load.Op != ir.OpLoad {
		return
	}
	if commutes && in.A == load.Dst {
		if in.A, in.B = in.B, in.A; in.Op == ir.OpCompare {
			in.Cond = mirrored[in.Cond]
		}
	}
	if *slot == load.Dst {
		e.folded[load.Dst] = load
	}
}

var mirrored = map[ir.Cond]ir.Cond{ir.Eq: ir.Eq, ir.Lt: ir.Gt, ir.Le: ir.Ge}

// memorySlot returns the operand that may be in memory, if any, and whether that is
// B and can change places with A.
func (e *emitter) memorySlot(in *ir.Instr) (slot *ir.Value, commutes bool) {
	if !in.Op.Pure() || e.f.Kinds[in.Dst].Scalar() {
		return nil, false
	}
	floats := e.f.Kinds[in.A] == ir.KindFloats
	switch in.Op {
	case ir.OpAdd, ir.OpAnd, ir.OpOr, ir.OpXor, ir.OpMulLow:
		return &in.B, in.Mask == 0
	case ir.OpGather:
		if in.Mask == 0 && !e.inRun(in) {
			return &in.Index, false
		}
	case ir.OpSub, ir.OpDiv:
		return &in.B, false
	case ir.OpAndNot, ir.OpSelect:
		return &in.A, false
	case ir.OpMul:
		if floats {
			return &in.B, true
		}
	case ir.OpCompare:
		if floats || in.Cond == ir.Eq || e.avx512 {
			return &in.B, floats || in.Cond == ir.Eq
		}
		return &in.A, false
	}
	return nil, false
}

// source returns the register of a variable, or the memory that was folded for it.
func (e *emitter) source(v ir.Value) operand.Op {
	switch load := e.folded[v]; {
	case load == nil:
		return e.reg(v)
	case load.Op == ir.OpLoad:
		return e.address(load.Addr)
	case e.avx512:
		return e.file.constant(load.Imm)
	default:
		return e.file.constant(slices.Repeat([]int64{load.Imm}, e.f.Target.Width)...)
	}
}

// broadcast marks the last instruction if it reads one word as a vector.
func (e *emitter) broadcast(in *ir.Instr) {
	isConstant := func(v ir.Value) bool { return e.folded[v] != nil && e.folded[v].Op == ir.OpConst }
	if e.avx512 && e.err == nil && (isConstant(in.A) || isConstant(in.B)) {
		last := e.fn.Nodes[len(e.fn.Nodes)-1].(*avo.Instruction)
		last.Suffixes = append(last.Suffixes, "BCST")
	}
}
