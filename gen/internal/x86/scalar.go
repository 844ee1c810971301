package x86

import (
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// The signatures of avo's instruction constructors.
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
	// signJumps branch on how the last result compares with zero, by its zero and sign flags.
	signJumps = [...]unary{ir.Eq: x86.JEQ, ir.Ne: x86.JNE, ir.Lt: x86.JMI, ir.Ge: x86.JPL}
	cmovs     = [...]binary{
		ir.Eq: x86.CMOVQEQ, ir.Ne: x86.CMOVQNE, ir.Lt: x86.CMOVQLT, ir.Ge: x86.CMOVQGE,
		ir.Le: x86.CMOVQLE, ir.Gt: x86.CMOVQGT, ir.Below: x86.CMOVQCS, ir.NotBelow: x86.CMOVQCC,
	}
	twoAddressOps = map[ir.Op]binary{
		ir.OpAdd: x86.ADDQ, ir.OpSub: x86.SUBQ, ir.OpAnd: x86.ANDQ, ir.OpOr: x86.ORQ, ir.OpXor: x86.XORQ,
		ir.OpMul: func(src, dst operand.Op) (*avo.Instruction, error) { return x86.IMULQ(src, dst) },
	}
)

// scalar emits an instruction whose result is a scalar.
func (e *emitter) scalar(in *ir.Instr) {
	dst := e.reg(in.Dst)
	switch in.Op {
	case ir.OpConst:
		e.emit(x86.MOVQ(immediate(in.Imm), dst))
	case ir.OpBase:
		e.emit(x86.MOVQ(operand.Mem{Base: frameReg, Disp: in.Field.ByteOffset}, dst))
	case ir.OpLen:
		e.emit(x86.MOVQ(operand.Mem{Base: frameReg, Disp: in.Field.ByteOffset + 8}, dst))
	case ir.OpMove:
		e.moveScalar(e.reg(in.A), dst)
	case ir.OpFirst:
		e.emit(x86.VMOVQ(xmm(e.reg(in.A)), dst))
	case ir.OpBits:
		if e.avx512 {
			e.emit(x86.KMOVB(e.reg(in.Mask), low32(dst)))
		} else {
			e.emit(x86.VMOVMSKPD(e.reg(in.Mask), low32(dst)))
		}
	case ir.OpAdd:
		e.add(in)
	case ir.OpSub, ir.OpMul, ir.OpAnd, ir.OpOr, ir.OpXor:
		e.twoAddress(in)
	case ir.OpAndNot:
		e.emit(x86.ANDNQ(e.reg(in.A), e.operandBInRegister(in), dst))
	case ir.OpShl:
		e.shift(in, x86.SHLQ, x86.SHLXQ)
	case ir.OpShr:
		e.shift(in, x86.SHRQ, x86.SHRXQ)
	case ir.OpSar:
		e.shift(in, func(ops ...operand.Op) (*avo.Instruction, error) { return x86.SARQ(ops[0], ops[1]) }, x86.SARXQ)
	case ir.OpTrailingZeros:
		e.emit(x86.TZCNTQ(e.reg(in.A), dst))
	case ir.OpClearLowest:
		e.emit(x86.BLSRQ(e.reg(in.A), dst))
	case ir.OpChoose:
		e.compareScalars(in)
		if dst == e.reg(in.C) {
			e.emit(cmovs[in.Cond.Not()](e.reg(in.D), dst))
		} else {
			e.moveScalar(e.reg(in.D), dst)
			e.emit(cmovs[in.Cond](e.reg(in.C), dst))
		}
	default:
		e.fail(errUnsupported)
	}
}

// fuseAddAndBranch checks whether add adds a constant in place and branch compares the sum with
// zero. If so, it emits both without a compare, by using the addition's flags, and returns true.
func (e *emitter) fuseAddAndBranch(add, branch *ir.Instr) bool {
	addsInPlace := add.Op == ir.OpAdd && add.B == 0 && add.Dst == add.A
	testsSum := branch.Op == ir.OpBranch && branch.A == add.Dst && branch.B == 0 && branch.Imm == 0 && int(branch.Cond) < len(signJumps)
	if addsInPlace && testsSum {
		e.emit(x86.ADDQ(immediate(add.Imm), e.reg(add.Dst)))
		e.emit(signJumps[branch.Cond](label(branch.Label)))
	}
	return addsInPlace && testsSum
}

func immediate(c int64) operand.Op {
	if c == int64(int32(c)) {
		return operand.I32(c)
	}
	return operand.I64(c)
}

// operandB returns the register of operand B, or the immediate that replaces it.
func (e *emitter) operandB(in *ir.Instr) operand.Op {
	if in.B == 0 {
		return immediate(in.Imm)
	}
	return e.reg(in.B)
}

// operandBInRegister returns the register of operand B. If B is an immediate, it emits a move of it
// into scratchReg, and returns that register.
func (e *emitter) operandBInRegister(in *ir.Instr) reg.Register {
	if in.B != 0 {
		return e.reg(in.B)
	}
	e.emit(x86.MOVQ(immediate(in.Imm), scratchReg))
	return scratchReg
}

func (e *emitter) moveScalar(src, dst reg.Register) {
	if src != dst {
		e.emit(x86.MOVQ(src, dst))
	}
}

func (e *emitter) add(in *ir.Instr) {
	switch a := e.reg(in.A); {
	case in.Dst == in.A || in.Dst == in.B:
		e.twoAddress(in)
	case in.B == 0:
		e.emit(x86.LEAQ(operand.Mem{Base: a, Disp: int(in.Imm)}, e.reg(in.Dst)))
	default:
		e.emit(x86.LEAQ(operand.Mem{Base: a, Index: e.reg(in.B), Scale: 1}, e.reg(in.Dst)))
	}
}

// twoAddress emits Dst = A op B with an instruction that overwrites one of its inputs.
func (e *emitter) twoAddress(in *ir.Instr) {
	op, dst, a, b := twoAddressOps[in.Op], e.reg(in.Dst), e.reg(in.A), e.operandB(in)
	switch {
	case in.Op == ir.OpMul && in.B == 0:
		e.emit(x86.IMUL3Q(b, a, dst))
	case b != dst || a == dst:
		e.moveScalar(a, dst)
		e.emit(op(b, dst))
	case in.Op == ir.OpSub:
		e.emit(x86.NEGQ(dst))
		e.emit(x86.ADDQ(a, dst))
	default:
		e.emit(op(a, dst))
	}
}

func (e *emitter) shift(in *ir.Instr, byConstant variadic, byRegister func(count, src, dst operand.Op) (*avo.Instruction, error)) {
	if in.B != 0 {
		e.emit(byRegister(e.reg(in.B), e.reg(in.A), e.reg(in.Dst)))
		return
	}
	e.moveScalar(e.reg(in.A), e.reg(in.Dst))
	e.emit(byConstant(operand.U8(in.Imm), e.reg(in.Dst)))
}

func (e *emitter) compareScalars(in *ir.Instr) {
	if a := e.reg(in.A); in.B == 0 && in.Imm == 0 {
		e.emit(x86.TESTQ(a, a))
	} else {
		e.emit(x86.CMPQ(a, e.operandB(in)))
	}
}
