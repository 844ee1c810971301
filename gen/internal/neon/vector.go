package neon

import "github.com/lockstep/lockstep/gen/internal/ir"

// Operations that are one instruction.
var (
	floatOps = map[ir.Op]opcode{ir.OpAdd: fadd, ir.OpSub: fsub, ir.OpMul: fmul, ir.OpDiv: fdiv, ir.OpMin: fmin}
	intOps   = map[ir.Op]opcode{ir.OpAdd: add, ir.OpSub: sub, ir.OpAnd: and, ir.OpOr: orr, ir.OpXor: eor, ir.OpAndNot: bic}

	// NEON compares for "greater", so these take their operands exchanged.
	floatComparisons = map[ir.Cond]opcode{ir.Eq: fcmeq, ir.Lt: fcmgt, ir.Le: fcmge}
	intComparisons   = map[ir.Cond]opcode{ir.Eq: cmeq, ir.Lt: cmgt}
)

// vector emits an instruction whose result is a vector or a mask.
func (e *emitter) vector(in *ir.Instr) bool {
	dst, a, b := e.v(in.Dst), e.v(in.A), e.v(in.B)
	ops, comparisons := intOps, intComparisons
	if e.f.Kinds[in.A] == ir.KindFloats {
		ops, comparisons = floatOps, floatComparisons
	}
	if op, ok := ops[in.Op]; ok {
		e.word(op, dst, a, b)
		return true
	}
	switch in.Op {
	case ir.OpConst:
		e.line("MOVD $%d, %s", in.Imm, r0)
		e.line("VDUP %s, V%d.D2", r0, dst)
	case ir.OpIota:
		e.byLane(dst, func(lane int) { e.line("MOVD $%d, %s", lane, r0) })
	case ir.OpLoadSplat:
		e.line("MOVD %s, %s", e.address(in.Addr), r0)
		e.line("VDUP %s, V%d.D2", r0, dst)
	case ir.OpMove:
		e.move(a, dst)
	case ir.OpSplat:
		e.line("VDUP %s, V%d.D2", e.r(in.A), dst)
	case ir.OpExchange:
		e.word(ext8, dst, a, a)
	case ir.OpMaskOf:
		e.byLane(dst, func(lane int) { e.line("SBFX $%d, %s, $1, %s", lane, e.r(in.A), r0) })
	case ir.OpMul: // NEON has no 64-bit multiply
		e.byLane(dst, func(lane int) {
			e.line("VMOV V%d.D[%d], %s", a, lane, r0)
			e.line("VMOV V%d.D[%d], %s", b, lane, r1)
			e.line("MUL %s, %s", r1, r0)
		})
	case ir.OpNot:
		e.word(mvn, dst, a, 0)
	case ir.OpShl:
		e.word(shl(in.Imm), dst, a, 0)
	case ir.OpShr:
		e.word(ushr(in.Imm), dst, a, 0)
	case ir.OpRotl:
		e.word(ushr(64-in.Imm), v0, a, 0)
		e.word(shl(in.Imm), dst, a, 0)
		e.word(orr, dst, dst, v0)
	case ir.OpCompare:
		e.word(comparisons[in.Cond], dst, b, a)
	case ir.OpSelect:
		e.blend(e.v(in.Mask), a, b, dst)
	default:
		return false
	}
	return true
}

func (e *emitter) move(src, dst int) {
	if src != dst {
		e.line("VMOV V%d.B16, V%d.B16", src, dst)
	}
}

// byLane fills each lane of dst with what compute leaves in r0.
func (e *emitter) byLane(dst int, compute func(lane int)) {
	for lane := range Target.Width {
		compute(lane)
		e.line("VMOV %s, V%d.D[%d]", r0, dst, lane)
	}
}

// blend picks the form of bitwise select that overwrites the operand in dst.
func (e *emitter) blend(mask, a, b, dst int) {
	switch dst {
	case a:
		e.word(bif, dst, b, mask)
	case b:
		e.word(bit, dst, a, mask)
	default:
		e.move(mask, dst)
		e.word(bsl, dst, a, b)
	}
}
