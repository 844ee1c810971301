package x86

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Most vector instructions can take one operand from memory: a load that only they need,
// a constant, or a variable that is in no register.

// folds reports whether an instruction can read v from memory.
func (e *emitter) folds(in *ir.Instr, v ir.Value) bool {
	if _, constant := e.f.Recipes[v]; e.f.Kinds[v] != ir.KindInts || constant && in.Op == ir.OpGather {
		return false
	}
	slot, other := e.memorySlot(in)
	return slot != nil && *slot == v || other != nil && *other == v
}

// memorySlot returns the operand that may be in memory, if any, and another that can
// change places with it.
func (e *emitter) memorySlot(in *ir.Instr) (slot, other *ir.Value) {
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
		if in.Mask == 0 && !e.inRun(in) {
			return &in.Index, nil
		}
	}
	return nil, nil
}

var mirrored = [...]ir.Cond{ir.Eq: ir.Eq, ir.Lt: ir.Gt, ir.Le: ir.Ge}

// commute puts an operand that is in memory where the machine can take it.
func (e *emitter) commute(in *ir.Instr) {
	if slot, other := e.memorySlot(in); other != nil && *other == ir.InMemory {
		if *slot, *other = *other, *slot; in.Op == ir.OpCompare {
			in.Cond = mirrored[in.Cond]
		}
	}
}

// source returns the register of one of an instruction's operands, or its place in memory.
func (e *emitter) source(in *ir.Instr, v ir.Value) operand.Op {
	switch load := in.Source; {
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

// broadcast marks the last instruction if it reads one word of memory as a vector.
func (e *emitter) broadcast(in *ir.Instr) {
	if e.avx512 && in.Source != nil && in.Source.Op == ir.OpConst {
		e.suffix("BCST")
	}
}
