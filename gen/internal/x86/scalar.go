package x86

import (
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// The shapes of avo's constructors.
type (
	unary    = func(operand.Op) (*avo.Instruction, error)
	binary   = func(src, dst operand.Op) (*avo.Instruction, error)
	variadic = func(...operand.Op) (*avo.Instruction, error)
)

var (
	jumps = [...]unary{
		ir.Eq: x86.JEQ, ir.Ne: x86.JNE, ir.Lt: x86.JLT, ir.Ge: x86.JGE,
		ir.Le: x86.JLE, ir.Gt: x86.JGT, ir.Below: x86.JCS, ir.NotBelow: x86.JCC,
	}
	signJumps = [...]unary{ir.Eq: x86.JEQ, ir.Ne: x86.JNE, ir.Lt: x86.JMI, ir.Ge: x86.JPL}
	cmovs     = [...]binary{
		ir.Eq: x86.CMOVQEQ, ir.Ne: x86.CMOVQNE, ir.Lt: x86.CMOVQLT, ir.Ge: x86.CMOVQGE,
		ir.Le: x86.CMOVQLE, ir.Gt: x86.CMOVQGT, ir.Below: x86.CMOVQCS, ir.NotBelow: x86.CMOVQCC,
	}
	inPlace = map[ir.Op]binary{
		ir.OpAdd: x86.ADDQ, ir.OpSub: x86.SUBQ, ir.OpAnd: x86.ANDQ, ir.OpOr: x86.ORQ, ir.OpXor: x86.XORQ,
		ir.OpMul: func(src, dst operand.Op) (*avo.Instruction, error) { return x86.IMULQ(src, dst) },
	}
)

// scalar emits an instruction whose result is a scalar.
func (e *emitter) scalar(in *ir.Instr) {
	dst := e.reg(in.Dst)
	switch in.Op {
	case ir.OpConst:
		e.do(x86.MOVQ(immediate(in.Imm), dst))
	case ir.OpBase:
		e.do(x86.MOVQ(operand.Mem{Base: frame, Disp: in.Field.Byte}, dst))
	case ir.OpLen:
		e.do(x86.MOVQ(operand.Mem{Base: frame, Disp: in.Field.Byte + 8}, dst))
	case ir.OpMove:
		e.moveScalar(e.reg(in.A), dst)
	case ir.OpFirst:
		e.do(x86.VMOVQ(xmm(e.reg(in.A)), dst))
	case ir.OpBits:
		if e.avx512 {
			e.do(x86.KMOVB(e.reg(in.Mask), low32(dst)))
		} else {
			e.do(x86.VMOVMSKPD(e.reg(in.Mask), low32(dst)))
		}
	case ir.OpAdd:
		e.add(in)
	case ir.OpSub, ir.OpMul, ir.OpAnd, ir.OpOr, ir.OpXor:
		e.twoAddress(in)
	case ir.OpAndNot:
		e.do(x86.ANDNQ(e.reg(in.A), e.secondInRegister(in), dst))
	case ir.OpShl:
		e.shift(in, x86.SHLQ, x86.SHLXQ)
	case ir.OpShr:
		e.shift(in, x86.SHRQ, x86.SHRXQ)
	case ir.OpSar:
		e.shift(in, func(ops ...operand.Op) (*avo.Instruction, error) { return x86.SARQ(ops[0], ops[1]) }, x86.SARXQ)
	case ir.OpTrailingZeros:
		e.do(x86.TZCNTQ(e.reg(in.A), dst))
	case ir.OpClearLowest:
		e.do(x86.BLSRQ(e.reg(in.A), dst))
	case ir.OpChoose:
		e.compareScalars(in)
		if dst == e.reg(in.C) {
			e.do(cmovs[in.Cond.Not()](e.reg(in.D), dst))
		} else {
			e.moveScalar(e.reg(in.D), dst)
			e.do(cmovs[in.Cond](e.reg(in.C), dst))
		}
	default:
		e.fail(errNoForm)
	}
}

// countAndBranch emits an addition and a branch on the sign of its sum, if that is what two
// instructions are. The addition's flags then save a test.
func (e *emitter) countAndBranch(add, branch *ir.Instr) bool {
	counts := add.Op == ir.OpAdd && add.B == 0 && add.Dst == add.A
	tests := branch.Op == ir.OpBranch && branch.A == add.Dst && branch.B == 0 && branch.Imm == 0 && int(branch.Cond) < len(signJumps)
	if counts && tests {
		e.do(x86.ADDQ(immediate(add.Imm), e.reg(add.Dst)))
		e.do(signJumps[branch.Cond](label(branch.Label)))
	}
	return counts && tests
}

func immediate(c int64) operand.Op {
	if c == int64(int32(c)) {
		return operand.I32(c)
	}
	return operand.I64(c)
}

// second returns operand B, or the constant that stands in for it.
func (e *emitter) second(in *ir.Instr) operand.Op {
	if in.B == 0 {
		return immediate(in.Imm)
	}
	return e.reg(in.B)
}

func (e *emitter) secondInRegister(in *ir.Instr) reg.Register {
	if in.B != 0 {
		return e.reg(in.B)
	}
	e.do(x86.MOVQ(immediate(in.Imm), scratch))
	return scratch
}

func (e *emitter) moveScalar(src, dst reg.Register) {
	if src != dst {
		e.do(x86.MOVQ(src, dst))
	}
}

func (e *emitter) add(in *ir.Instr) {
	switch a := e.reg(in.A); {
	case in.Dst == in.A || in.Dst == in.B:
		e.twoAddress(in)
	case in.B == 0:
		e.do(x86.LEAQ(operand.Mem{Base: a, Disp: int(in.Imm)}, e.reg(in.Dst)))
	default:
		e.do(x86.LEAQ(operand.Mem{Base: a, Index: e.reg(in.B), Scale: 1}, e.reg(in.Dst)))
	}
}

func (e *emitter) twoAddress(in *ir.Instr) {
	op, dst, a, b := inPlace[in.Op], e.reg(in.Dst), e.reg(in.A), e.second(in)
	switch {
	case in.Op == ir.OpMul && in.B == 0:
		e.do(x86.IMUL3Q(b, a, dst))
	case b != dst || a == dst:
		e.moveScalar(a, dst)
		e.do(op(b, dst))
	case in.Op == ir.OpSub:
		e.do(x86.NEGQ(dst))
		e.do(x86.ADDQ(a, dst))
	default:
		e.do(op(a, dst))
	}
}

func (e *emitter) shift(in *ir.Instr, byConstant variadic, byRegister func(count, src, dst operand.Op) (*avo.Instruction, error)) {
	if in.B != 0 {
		e.do(byRegister(e.reg(in.B), e.reg(in.A), e.reg(in.Dst)))
		return
	}
	e.moveScalar(e.reg(in.A), e.reg(in.Dst))
	e.do(byConstant(operand.U8(in.Imm), e.reg(in.Dst)))
}

func (e *emitter) compareScalars(in *ir.Instr) {
	if a := e.reg(in.A); in.B == 0 && in.Imm == 0 {
		e.do(x86.TESTQ(a, a))
	} else {
		e.do(x86.CMPQ(a, e.second(in)))
	}
}
