package x86

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Most vector instructions can take one operand from memory, which is called folding it. That
// operand may be a load with no other use, a constant, or a spilled variable. In the IR it is
// [ir.InMemory], and [ir.Instr.Folded] says where it is.

// canFold reports whether an instruction can read its operand v from memory.
func (e *emitter) canFold(in *ir.Instr, v ir.Value) bool {
	if _, isRemat := e.f.Remat[v]; e.f.Kinds[v] != ir.KindInts || isRemat && in.Op == ir.OpGather {
		return false
	}
	direct, commuted := e.memoryOperand(in)
	return direct != nil && *direct == v || commuted != nil && *commuted == v
}

// memoryOperand returns direct, the operand of an instruction that the machine can read from
// memory, and commuted, the operand that can be swapped into direct's place. Either may be nil.
func (e *emitter) memoryOperand(in *ir.Instr) (direct, commuted *ir.Value) {
	switch in.Op {
	case ir.OpAdd, ir.OpAnd, ir.OpOr, ir.OpXor, ir.OpMulLow:
		return &in.B, &in.A
	case ir.OpMul:
		if in.Float || e.avx512 {
			return &in.B, &in.A
		}
	case ir.OpSub, ir.OpDiv, ir.OpMin:
		return &in.B, nil
	case ir.OpAndNot, ir.OpSelect:
		return &in.A, nil
	case ir.OpCompare:
		switch {
		case in.Cond == ir.Below:
			return &in.B, nil
		case in.Float || in.Cond == ir.Eq || e.avx512:
			return &in.B, &in.A
		}
		return &in.A, nil
	case ir.OpBranchAny, ir.OpBranchNone:
		if in.A != 0 {
			return &in.A, &in.Mask
		}
	case ir.OpGather:
		if in.Mask == 0 && !e.isGrouped(in) {
			return &in.Index, nil
		}
	}
	return nil, nil
}

// mirrored gives the comparison that has the same result when the operands are swapped.
var mirrored = [...]ir.Cond{ir.Eq: ir.Eq, ir.Lt: ir.Gt, ir.Le: ir.Ge}

// commute swaps an instruction's operands if that moves its memory operand to the position that the
// machine allows.
func (e *emitter) commute(in *ir.Instr) {
	if direct, commuted := e.memoryOperand(in); commuted != nil && *commuted == ir.InMemory {
		*direct, *commuted = *commuted, *direct
		if in.Op == ir.OpCompare {
			in.Cond = mirrored[in.Cond]
		}
	}
}

// regOrMem returns the register of an instruction's operand v, or its memory location if it is
// folded. A folded constant is added to the constant pool.
func (e *emitter) regOrMem(in *ir.Instr, v ir.Value) operand.Op {
	switch load := in.Folded; {
	case v != ir.InMemory:
		return e.reg(v)
	case load.Op == ir.OpLoad:
		return e.address(load.Addr)
	case e.avx512:
		return e.constants.words(load.Imm)
	default:
		return e.constants.words(slices.Repeat([]int64{load.Imm}, e.f.Target.Width)...)
	}
}

// markBroadcast adds the BCST suffix to the last machine instruction if its IR instruction has a
// folded constant, which AVX-512 stores as one word.
func (e *emitter) markBroadcast(in *ir.Instr) {
	if e.avx512 && in.Folded != nil && in.Folded.Op == ir.OpConst {
		e.addSuffix("BCST")
	}
}
