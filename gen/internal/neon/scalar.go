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

// scalar emits an instruction whose result is a scalar.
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
		e.emit("MOVD %d(%s), %s", in.Field.ByteOffset, frame, dst)
	case ir.OpLen:
		e.emit("MOVD %d(%s), %s", in.Field.ByteOffset+8, frame, dst)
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
		e.emit("SUB $1, %s, %s", e.scalarReg(in.A), r0)
		e.emit("AND %s, %s, %s", r0, e.scalarReg(in.A), dst)
	case ir.OpChoose:
		e.emit("CMP %s, %s", e.operandB(in), e.scalarReg(in.A))
		e.emit("CSEL %s, %s, %s, %s", conditions[in.Cond], e.scalarReg(in.C), e.scalarReg(in.D), dst)
	default:
		return false
	}
	return true
}

// operandB returns the register of operand B, or the immediate that replaces it. The assembler can
// encode any constant except in MUL, which gets it in r0.
func (e *emitter) operandB(in *ir.Instr) string {
	switch {
	case in.B != 0:
		return e.scalarReg(in.B)
	case in.Op == ir.OpMul:
		e.emit("MOVD $%d, %s", in.Imm, r0)
		return r0
	}
	return fmt.Sprintf("$%d", in.Imm)
}

// testMasks sets r0 to 0 if a branch's masks are empty.
func (e *emitter) testMasks(in *ir.Instr) {
	e.emitVector(addhn, v0, e.vectorReg(in.Mask), e.vectorReg(cmp.Or(in.A, in.Mask))) // the high half of -1 and of -2 is -1
	e.emit("FMOVD F%d, %s", v0, r0)
}

// maskBits sets the general register dst to the mask as a scalar, with one bit for each lane.
func (e *emitter) maskBits(mask int, dst string) {
	e.emit("VMOV V%d.D[0], %s", mask, r0)
	e.emit("VMOV V%d.D[1], %s", mask, r1)
	e.emit("BFXIL $0, %s, $1, %s", r0, r1)
	e.emit("AND $3, %s, %s", r1, dst)
}
