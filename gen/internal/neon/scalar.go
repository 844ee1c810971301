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
	dst := e.r(in.Dst)
	if op, ok := scalarOps[in.Op]; ok {
		e.line("%s %s, %s, %s", op, e.second(in), e.r(in.A), dst)
		return true
	}
	switch in.Op {
	case ir.OpConst:
		e.line("MOVD $%d, %s", in.Imm, dst)
	case ir.OpBase:
		e.line("MOVD %d(%s), %s", in.Field.Byte, frame, dst)
	case ir.OpLen:
		e.line("MOVD %d(%s), %s", in.Field.Byte+8, frame, dst)
	case ir.OpMove:
		e.line("MOVD %s, %s", e.r(in.A), dst)
	case ir.OpFirst:
		e.line("VMOV V%d.D[0], %s", e.v(in.A), dst)
	case ir.OpBits:
		e.maskBits(e.v(in.Mask), dst)
	case ir.OpTrailingZeros:
		e.line("RBIT %s, %s", e.r(in.A), dst)
		e.line("CLZ %s, %[1]s", dst)
	case ir.OpClearLowest:
		e.line("SUB $1, %s, %s", e.r(in.A), r0)
		e.line("AND %s, %s, %s", r0, e.r(in.A), dst)
	case ir.OpChoose:
		e.line("CMP %s, %s", e.second(in), e.r(in.A))
		e.line("CSEL %s, %s, %s, %s", conditions[in.Cond], e.r(in.C), e.r(in.D), dst)
	default:
		return false
	}
	return true
}

// second returns operand B, or the constant that stands in for it. The
// assembler finds a way to encode any constant, except in MUL.
func (e *emitter) second(in *ir.Instr) string {
	switch {
	case in.B != 0:
		return e.r(in.B)
	case in.Op == ir.OpMul:
		e.line("MOVD $%d, %s", in.Imm, r0)
		return r0
	}
	return fmt.Sprintf("$%d", in.Imm)
}

// testMasks sets r0 to 0 if a branch's masks are empty.
func (e *emitter) testMasks(in *ir.Instr) {
	e.word(addhn, v0, e.v(in.Mask), e.v(cmp.Or(in.A, in.Mask))) // the high half of -1 and of -2 is -1
	e.line("FMOVD F%d, %s", v0, r0)
}

// maskBits sets the general register dst to one bit a lane.
func (e *emitter) maskBits(mask int, dst string) {
	e.line("VMOV V%d.D[0], %s", mask, r0)
	e.line("VMOV V%d.D[1], %s", mask, r1)
	e.line("BFXIL $0, %s, $1, %s", r0, r1)
	e.line("AND $3, %s, %s", r1, dst)
}
