package neon

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Operations that are one instruction.
var (
	floatOps = map[ir.Op]opcode{ir.OpAdd: fadd, ir.OpSub: fsub, ir.OpMul: fmul, ir.OpDiv: fdiv, ir.OpMin: fmin}
	intOps   = map[ir.Op]opcode{ir.OpAdd: add, ir.OpSub: sub, ir.OpAnd: and, ir.OpOr: orr, ir.OpXor: eor, ir.OpAndNot: bic}
	unaryOps = map[ir.Op]opcode{ir.OpNot: mvn, ir.OpSqrt: fsqrt, ir.OpToFloat: scvtf, ir.OpToInt: fcvtzs}

	roundings = [...]opcode{ir.ToEven: frintn, ir.Down: frintm, ir.Up: frintp, ir.ToZero: frintz}

	// NEON compares for "greater", so these take their operands exchanged.
	floatComparisons = map[ir.Cond]opcode{ir.Eq: fcmeq, ir.Lt: fcmgt, ir.Le: fcmge}
	intComparisons   = map[ir.Cond]opcode{ir.Eq: cmeq, ir.Lt: cmgt, ir.Below: cmhi}
)

// vector emits an instruction whose result is a vector or a mask.
func (e *emitter) vector(in *ir.Instr) bool {
	dst, a, b := e.v(in.Dst), e.v(in.A), e.v(in.B)
	ops, comparisons := intOps, intComparisons
	if in.Float {
		ops, comparisons = floatOps, floatComparisons
	}
	if op, ok := ops[in.Op]; ok {
		e.word(op, dst, a, b)
		return true
	}
	switch in.Op {
	case ir.OpConst:
		e.constant([2]int64{in.Imm, in.Imm}, dst)
	case ir.OpIota:
		e.constant([2]int64{0, 1}, dst)
	case ir.OpLoadSplat:
		e.line("MOVD %s, %s", e.address(in.Addr), r0)
		e.line("VDUP %s, V%d.D2", r0, dst)
	case ir.OpMove:
		e.move(a, dst)
	case ir.OpSplat:
		e.line("VDUP %s, V%d.D2", e.r(in.A), dst)
	case ir.OpExchange:
		e.word(ext8, dst, a, a)
	case ir.OpPermute: // two loads cost less than the four vectors that TBL would need
		e.line("MOVD $%s, %s", e.address(in.Addr), r1)
		e.byLane(dst, func(lane int) {
			e.line("VMOV V%d.D[%d], %s", a, lane, r0)
			e.line("AND $%d, %s", layout.Line-1, r0)
			e.line("MOVD (%s)(%s<<3), %[2]s", r1, r0)
		})
	case ir.OpMaskOf:
		e.byLane(dst, func(lane int) { e.line("SBFX $%d, %s, $1, %s", lane, e.r(in.A), r0) })
	case ir.OpMul: // NEON has no 64-bit multiply
		e.byLane(dst, func(lane int) {
			e.line("VMOV V%d.D[%d], %s", a, lane, r0)
			e.line("VMOV V%d.D[%d], %s", b, lane, r1)
			e.line("MUL %s, %s", r1, r0)
		})
	case ir.OpMulLow:
		e.word(xtn, v0, a, 0)
		e.word(xtn, v1, b, 0)
		e.word(umull, dst, v0, v1)
	case ir.OpFMA:
		sum := dst
		if c := e.v(in.C); dst != c && (dst == a || dst == b) {
			sum = v0
		}
		e.move(e.v(in.C), sum)
		e.word(fmla, sum, a, b)
		e.move(sum, dst)
	case ir.OpNot, ir.OpSqrt, ir.OpToFloat, ir.OpToInt:
		e.word(unaryOps[in.Op], dst, a, 0)
	case ir.OpRound:
		e.word(roundings[in.Imm], dst, a, 0)
	case ir.OpShl, ir.OpShr, ir.OpSar:
		e.shift(in)
	case ir.OpRotl:
		e.word(ushr, v0, a, 64-int(in.Imm))
		e.word(shl, dst, a, int(in.Imm))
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

// readsConstant reports whether an instruction loads from the section's constants.
func (e *emitter) readsConstant(in ir.Instr) bool {
	return in.Op == ir.OpIota || in.Op == ir.OpConst && in.Imm != 0 && !e.f.Kinds[in.Dst].Scalar()
}

func (e *emitter) constant(lanes [2]int64, dst int) {
	if lanes == [2]int64{} {
		e.line("VMOVI $0, V%d.B16", dst)
		return
	}
	i := slices.Index(e.constants, lanes)
	if i < 0 {
		i, e.constants = len(e.constants), append(e.constants, lanes)
	}
	e.line("FMOVQ %d(%s), F%d", 16*i, constants, dst)
}

func (e *emitter) shift(in *ir.Instr) {
	dst, a := e.v(in.Dst), e.v(in.A)
	switch {
	case in.B == 0:
		e.word(map[ir.Op]opcode{ir.OpShl: shl, ir.OpShr: ushr, ir.OpSar: sshr}[in.Op], dst, a, int(in.Imm))
	case in.Op == ir.OpShl:
		e.word(ushl, dst, a, e.v(in.B))
	default: // a negative count shifts right
		e.word(neg, v0, e.v(in.B), 0)
		e.word(map[ir.Op]opcode{ir.OpShr: ushl, ir.OpSar: sshl}[in.Op], dst, a, v0)
	}
}

func (e *emitter) move(src, dst int) {
	if src != dst {
		e.word(orr, dst, src, src)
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
