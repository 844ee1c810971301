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

// vector emits an instruction whose result is a vector or a mask. It returns false if the operation
// is not supported.
func (e *emitter) vector(in *ir.Instr) bool {
	dst, a, b := e.vectorReg(in.Dst), e.vectorReg(in.A), e.vectorReg(in.B)
	ops, comparisons := intOps, intComparisons
	if in.Float {
		ops, comparisons = floatOps, floatComparisons
	}
	if op, ok := ops[in.Op]; ok {
		e.emitVector(op, dst, a, b)
		return true
	}
	switch in.Op {
	case ir.OpConst:
		e.constant([2]int64{in.Imm, in.Imm}, dst)
	case ir.OpIota:
		e.constant([2]int64{0, 1}, dst)
	case ir.OpLoadSplat:
		e.emit("MOVD %s, %s", e.address(in.Addr), tmp0)
		e.emit("VDUP %s, V%d.D2", tmp0, dst)
	case ir.OpMove:
		e.move(a, dst)
	case ir.OpSplat:
		e.emit("VDUP %s, V%d.D2", e.scalarReg(in.A), dst)
	case ir.OpExchange:
		e.emitVector(ext8, dst, a, a)
	case ir.OpPermute: // two loads cost less than the four vectors that TBL would need
		e.emit("MOVD $%s, %s", e.address(in.Addr), tmp1)
		e.fillByLane(dst, func(lane int) {
			e.emit("VMOV V%d.D[%d], %s", a, lane, tmp0)
			e.emit("AND $%d, %s", layout.Line-1, tmp0)
			e.emit("MOVD (%s)(%s<<3), %[2]s", tmp1, tmp0)
		})
	case ir.OpMaskOf:
		e.fillByLane(dst, func(lane int) { e.emit("SBFX $%d, %s, $1, %s", lane, e.scalarReg(in.A), tmp0) })
	case ir.OpMul: // NEON has no 64-bit multiply
		e.fillByLane(dst, func(lane int) {
			e.emit("VMOV V%d.D[%d], %s", a, lane, tmp0)
			e.emit("VMOV V%d.D[%d], %s", b, lane, tmp1)
			e.emit("MUL %s, %s", tmp1, tmp0)
		})
	case ir.OpMulLow:
		e.emitVector(xtn, vectorTmp0, a, 0)
		e.emitVector(xtn, vectorTmp1, b, 0)
		e.emitVector(umull, dst, vectorTmp0, vectorTmp1)
	case ir.OpFMA:
		sum := dst // fmla accumulates in place, so C must be moved to a register that holds no factor
		if c := e.vectorReg(in.C); dst != c && (dst == a || dst == b) {
			sum = vectorTmp0
		}
		e.move(e.vectorReg(in.C), sum)
		e.emitVector(fmla, sum, a, b)
		e.move(sum, dst)
	case ir.OpNot, ir.OpSqrt, ir.OpToFloat, ir.OpToInt:
		e.emitVector(unaryOps[in.Op], dst, a, 0)
	case ir.OpRound:
		e.emitVector(roundings[in.Imm], dst, a, 0)
	case ir.OpShl, ir.OpShr, ir.OpSar:
		e.shift(in)
	case ir.OpRotl:
		e.emitVector(ushr, vectorTmp0, a, 64-int(in.Imm))
		e.emitVector(shl, dst, a, int(in.Imm))
		e.emitVector(orr, dst, dst, vectorTmp0)
	case ir.OpCompare:
		e.emitVector(comparisons[in.Cond], dst, b, a)
	case ir.OpSelect:
		e.blend(e.vectorReg(in.Mask), a, b, dst)
	default:
		return false
	}
	return true
}

// readsConstant reports whether an instruction loads from the section's constants.
func (e *emitter) readsConstant(in ir.Instr) bool {
	return in.Op == ir.OpIota || in.Op == ir.OpConst && in.Imm != 0 && !e.f.Kinds[in.Dst].Scalar()
}

// constant sets the register dst to the given lanes. Unless both are 0, it loads them from the
// section's constants, to which it adds them if they are new.
func (e *emitter) constant(lanes [2]int64, dst int) {
	if lanes == [2]int64{} {
		e.emit("VMOVI $0, V%d.B16", dst)
		return
	}
	i := slices.Index(e.constants, lanes)
	if i < 0 {
		i, e.constants = len(e.constants), append(e.constants, lanes)
	}
	e.emit("FMOVQ %d(%s), F%d", 16*i, constantsReg, dst)
}

func (e *emitter) shift(in *ir.Instr) {
	dst, a := e.vectorReg(in.Dst), e.vectorReg(in.A)
	switch {
	case in.B == 0:
		e.emitVector(map[ir.Op]opcode{ir.OpShl: shl, ir.OpShr: ushr, ir.OpSar: sshr}[in.Op], dst, a, int(in.Imm))
	case in.Op == ir.OpShl:
		e.emitVector(ushl, dst, a, e.vectorReg(in.B))
	default: // a negative count shifts right
		e.emitVector(neg, vectorTmp0, e.vectorReg(in.B), 0)
		e.emitVector(map[ir.Op]opcode{ir.OpShr: ushl, ir.OpSar: sshl}[in.Op], dst, a, vectorTmp0)
	}
}

func (e *emitter) move(src, dst int) {
	if src != dst {
		e.emitVector(orr, dst, src, src)
	}
}

// fillByLane sets each lane of dst to the value that compute leaves in tmp0.
func (e *emitter) fillByLane(dst int, compute func(lane int)) {
	for lane := range Target.Width {
		compute(lane)
		e.emit("VMOV %s, V%d.D[%d]", tmp0, dst, lane)
	}
}

// blend sets dst to a in the lanes of mask and to b in the others, using the bitwise select that
// overwrites whichever operand is already in dst.
func (e *emitter) blend(mask, a, b, dst int) {
	switch dst {
	case a:
		e.emitVector(bif, dst, b, mask)
	case b:
		e.emitVector(bit, dst, a, mask)
	default:
		e.move(mask, dst)
		e.emitVector(bsl, dst, a, b)
	}
}
