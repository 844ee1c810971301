package neon

import (
	"cmp"
	"fmt"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

var scalarOps = map[ir.Op]string{
	ir.OpAdd: "ADD", ir.OpSub: "SUB", ir.OpMul: "MUL", ir.OpAnd: "AND", ir.OpOr: "ORR",
	ir.OpXor: "EOR", ir.OpAndNot: "BIC", ir.OpShl: "LSL", ir.OpShr: "LSR", ir.OpSar: "ASR",
}

// scalar emits an instruction whose result is a scalar. It returns false if the operation is not
// supported.
func (e *emitter) scalar(in *ir.Instr) bool {
	dst := e.scalarReg(in.Dst)
	if op, ok := scalarOps[in.Op]; ok {
		e.emit("%s %s, %s, %s", op, e.operandB(in), e.scalarReg(in.A), dst)
		return true
	}
	switch in.Op {
	case ir.OpConst:
		e.emit("MOVD $%d, %s", in.Imm, dst)
	case ir.OpBase:
		e.emit("MOVD %d(%s), %s", in.Field.ByteOffset, frameReg, dst)
	case ir.OpLen:
		e.emit("MOVD %d(%s), %s", in.Field.ByteOffset+8, frameReg, dst)
	case ir.OpMove:
		e.emit("MOVD %s, %s", e.scalarReg(in.A), dst)
	case ir.OpFirst:
		e.emit("VMOV V%d.D[0], %s", e.vectorReg(in.A), dst)
	case ir.OpBits:
		e.maskBits(e.vectorReg(in.Mask), dst)
	case ir.OpTrailingZeros:
		e.emit("RBIT %s, %s", e.scalarReg(in.A), dst)
		e.emit("CLZ %s, %[1]s", dst)
	case ir.OpClearLowest:
		e.emit("SUB $1, %s, %s", e.scalarReg(in.A), tmp0)
		e.emit("AND %s, %s, %s", tmp0, e.scalarReg(in.A), dst)
	case ir.OpChoose:
		e.emit("CMP %s, %s", e.operandB(in), e.scalarReg(in.A))
		e.emit("CSEL %s, %s, %s, %s", conditions[in.Cond], e.scalarReg(in.C), e.scalarReg(in.D), dst)
	default:
		return false
	}
	return true
}

// operandB returns the register of operand B, or the immediate that replaces it. The assembler
// accepts any immediate except in MUL. For an OpMul, operandB therefore emits a move of the
// immediate into tmp0, and returns that register.
func (e *emitter) operandB(in *ir.Instr) string {
	switch {
	case in.B != 0:
		return e.scalarReg(in.B)
	case in.Op == ir.OpMul:
		e.emit("MOVD $%d, %s", in.Imm, tmp0)
		return tmp0
	}
	return fmt.Sprintf("$%d", in.Imm)
}

// testMasks sets tmp0 to 0 if no lane is set in a branch's Mask, nor in its optional second mask A.
// Otherwise tmp0 is not 0.
func (e *emitter) testMasks(in *ir.Instr) {
	// addhn adds the two masks, and packs the high 32 bits of both lanes' sums into one word. A sum
	// is 0, -1 or -2, so its high bits are 0 only if the lane is in neither mask.
	e.emitVector(addhn, vectorTmp0, e.vectorReg(in.Mask), e.vectorReg(cmp.Or(in.A, in.Mask)))
	e.emit("FMOVD F%d, %s", vectorTmp0, tmp0)
}

// maskBits sets the general register dst to the mask as a scalar, with one bit for each lane.
func (e *emitter) maskBits(mask int, dst string) {
	e.emit("VMOV V%d.D[0], %s", mask, tmp0)
	e.emit("VMOV V%d.D[1], %s", mask, tmp1)
	e.emit("BFXIL $0, %s, $1, %s", tmp0, tmp1) // copy bit 0 of tmp0 into tmp1
	e.emit("AND $3, %s, %s", tmp1, dst)
}
