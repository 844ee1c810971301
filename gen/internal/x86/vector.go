package x86

import (
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// The operations that are one instruction on AVX-512. AVX2 lacks a few, which the builder or
// [emitter.vector] emulates.
var (
	floatOps = map[ir.Op]variadic{
		ir.OpAdd: x86.VADDPD, ir.OpSub: x86.VSUBPD, ir.OpMul: x86.VMULPD, ir.OpDiv: x86.VDIVPD, ir.OpMin: x86.VMINPD,
	}
	intOps = map[ir.Op]variadic{
		ir.OpAdd: x86.VPADDQ, ir.OpSub: x86.VPSUBQ, ir.OpMul: x86.VPMULLQ, ir.OpMulLow: x86.VPMULUDQ,
		ir.OpAnd: x86.VANDPD, ir.OpOr: x86.VORPD, ir.OpXor: x86.VXORPD, ir.OpAndNot: x86.VANDNPD,
		ir.OpShl: x86.VPSLLVQ, ir.OpShr: x86.VPSRLVQ, ir.OpSar: x86.VPSRAVQ,
	}
	unaryOps = map[ir.Op]variadic{ir.OpSqrt: x86.VSQRTPD, ir.OpToFloat: x86.VCVTQQ2PD, ir.OpToInt: x86.VCVTTPD2QQ}
	shifts   = map[ir.Op]variadic{ir.OpShl: x86.VPSLLQ, ir.OpShr: x86.VPSRLQ, ir.OpSar: x86.VPSRAQ, ir.OpRotl: x86.VPROLQ}

	// bitwise256 holds the integer forms of the bitwise operations, which AVX2 uses. Its masks are
	// produced by the integer units, and passing them to the floating-point units would add a
	// delay.
	bitwise256 = map[ir.Op]func(b, a, dst operand.Op) (*avo.Instruction, error){
		ir.OpAnd: x86.VPAND, ir.OpOr: x86.VPOR, ir.OpXor: x86.VPXOR, ir.OpAndNot: x86.VPANDN,
	}
)

// arithmetic returns the constructor for an operation in floatOps, intOps, unaryOps or shifts, and
// nil for any other.
func arithmetic(in *ir.Instr) variadic {
	switch {
	case in.B == 0 && shifts[in.Op] != nil:
		return shifts[in.Op]
	case in.B == 0:
		return unaryOps[in.Op]
	case in.Float:
		return floatOps[in.Op]
	}
	return intOps[in.Op]
}

// inputs returns the source operands of an instruction that [arithmetic] accepts, in the
// assembler's order.
func (e *emitter) inputs(in *ir.Instr) []operand.Op {
	switch a := e.regOrMem(in, in.A); {
	case in.Op == ir.OpAndNot:
		return []operand.Op{a, e.reg(in.B)}
	case in.B != 0:
		return []operand.Op{e.regOrMem(in, in.B), a}
	case shifts[in.Op] != nil:
		return []operand.Op{operand.U8(in.Imm), a}
	default:
		return []operand.Op{a}
	}
}

// vector emits an instruction whose result is a vector of words.
func (e *emitter) vector(in *ir.Instr) {
	switch op, dst := arithmetic(in), e.reg(in.Dst); {
	case op == nil:
		e.nonArithmetic(in)
	case in.Mask != 0:
		e.masked(op, in)
	case !e.avx512 && in.Op == ir.OpMul && !in.Float:
		e.multiply(e.reg(in.A), e.reg(in.B), dst)
	case !e.avx512 && in.Op == ir.OpRotl:
		e.rotate(e.reg(in.A), dst, in.Imm)
	case !e.avx512 && bitwise256[in.Op] != nil:
		inputs := e.inputs(in)
		e.emit(bitwise256[in.Op](inputs[0], inputs[1], dst))
	default:
		e.emit(op(append(e.inputs(in), dst)...))
		e.markBroadcast(in)
	}
}

// masked emits an AVX-512 operation that gives its operand D in the lanes outside its mask, or 0 if
// it has no D.
func (e *emitter) masked(op variadic, in *ir.Instr) {
	inputs, mask, dst := e.inputs(in), e.reg(in.Mask), e.reg(in.Dst)
	if in.D != 0 && in.D != in.Dst && (in.A == in.Dst || in.B == in.Dst) { // moving D to dst would overwrite an input
		e.emit(op(append(inputs, dst)...))
		e.markBroadcast(in)
		e.blend(mask, dst, e.reg(in.D), dst)
		return
	}
	if in.D != 0 {
		e.moveVector(e.reg(in.D), dst)
	}
	e.emit(op(append(inputs, mask, dst)...))
	e.markBroadcast(in)
	if in.D == 0 {
		e.addSuffix("Z")
	}
}

// nonArithmetic emits the vector operations that [arithmetic] does not cover.
func (e *emitter) nonArithmetic(in *ir.Instr) {
	switch dst := e.reg(in.Dst); in.Op {
	case ir.OpConst:
		e.constant(in.Imm, dst)
	case ir.OpIota:
		e.emit(x86.VMOVUPD(e.constants.words([]int64{0, 1, 2, 3, 4, 5, 6, 7}[:e.f.Target.Width]...), dst))
	case ir.OpLoadSplat:
		e.emit(x86.VPBROADCASTQ(e.address(in.Addr), dst))
	case ir.OpMove:
		e.moveVector(e.reg(in.A), dst)
	case ir.OpSplat:
		e.splat(e.reg(in.A), dst)
	case ir.OpExchange:
		e.exchange(e.reg(in.A), dst, in.Imm)
	case ir.OpShuffle:
		e.shuffle(ir.Shuffle(in.Imm), e.reg(in.A), e.reg(in.B), dst)
	case ir.OpRound:
		e.round(e.reg(in.A), dst, in.Imm)
	case ir.OpFMA:
		e.fma(e.reg(in.A), e.reg(in.B), e.reg(in.C), dst)
	case ir.OpSelect:
		e.selectLanes(in)
	default:
		e.fail(errUnsupported)
	}
}

func (e *emitter) constant(bits int64, dst reg.Register) {
	switch {
	case bits == 0:
		e.emit(x86.VXORPD(xmm(dst), xmm(dst), xmm(dst)))
	case bits == -1 && !e.avx512:
		e.emit(x86.VPCMPEQQ(dst, dst, dst))
	default:
		e.emit(x86.VPBROADCASTQ(e.constants.words(bits), dst))
	}
}

func (e *emitter) selectLanes(in *ir.Instr) {
	switch a, mask, dst := e.regOrMem(in, in.A), e.reg(in.Mask), e.reg(in.Dst); {
	case in.B != 0:
		e.blend(mask, a, e.reg(in.B), dst)
		e.markBroadcast(in)
	case in.Folded != nil && in.Folded.Op == ir.OpConst:
		e.emit(x86.VPBROADCASTQ_Z(a, mask, dst))
	default:
		e.emit(x86.VMOVUPD_Z(a, mask, dst))
	}
}

func (e *emitter) moveVector(src, dst reg.Register) {
	if src != dst {
		e.emit(x86.VMOVAPD(src, dst))
	}
}

func (e *emitter) splat(src, dst reg.Register) {
	if !e.avx512 {
		e.emit(x86.VMOVQ(src, xmm(dst)))
		src = xmm(dst)
	}
	e.emit(x86.VPBROADCASTQ(src, dst))
}

// blend sets dst to a in the lanes of mask and to b in the others.
func (e *emitter) blend(mask, a, b, dst operand.Op) {
	if e.avx512 {
		e.emit(x86.VBLENDMPD(a, b, mask, dst))
	} else {
		e.emit(x86.VBLENDVPD(mask, a, b, dst))
	}
}

// exchange sets lane i of dst to lane i^distance of src.
func (e *emitter) exchange(src, dst reg.Register, distance int64) {
	const swapHalves = operand.U8(0b01_00_11_10)
	switch distance {
	case 1:
		e.emit(x86.VPSHUFD(swapHalves, src, dst))
	case 2:
		if e.avx512 {
			e.emit(x86.VPERMPD(swapHalves, src, dst))
		} else { // on Zen 3 this has half the latency
			e.emit(x86.VPERM2F128(operand.U8(1), src, src, dst))
		}
	default:
		e.emit(x86.VSHUFF64X2(swapHalves, src, src, dst))
	}
}

// rotate emits a left rotation for AVX2, which has no such instruction.
func (e *emitter) rotate(src, dst reg.Register, count int64) {
	high, _ := e.temporaries()
	e.emit(x86.VPSRLQ(operand.U8(64-count), src, high))
	e.emit(x86.VPSLLQ(operand.U8(count), src, dst))
	e.emit(x86.VPOR(high, dst, dst))
}

func (e *emitter) round(src, dst reg.Register, rounding int64) {
	const quietly = 8 // raise no "inexact"
	if mode := operand.U8(rounding | quietly); e.avx512 {
		e.emit(x86.VRNDSCALEPD(mode, src, dst))
	} else {
		e.emit(x86.VROUNDPD(mode, src, dst))
	}
}

// fma emits dst = a*b + c, in the form that overwrites whichever operand is already in dst.
func (e *emitter) fma(a, b, c, dst reg.Register) {
	switch dst {
	case a:
		e.emit(x86.VFMADD213PD(c, b, dst))
	case b:
		e.emit(x86.VFMADD213PD(c, a, dst))
	default:
		e.moveVector(c, dst)
		e.emit(x86.VFMADD231PD(a, b, dst))
	}
}

// multiply sets dst to the low 64 bits of a*b on AVX2, which must build the product from 32-bit
// halves.
func (e *emitter) multiply(a, b, dst reg.Register) {
	const half = operand.U8(32)
	cross, t := e.temporaries()
	e.emit(x86.VPSRLQ(half, a, cross))
	e.emit(x86.VPMULUDQ(b, cross, cross))
	e.emit(x86.VPSRLQ(half, b, t))
	e.emit(x86.VPMULUDQ(a, t, t))
	e.emit(x86.VPADDQ(t, cross, cross))
	e.emit(x86.VPSLLQ(half, cross, cross))
	e.emit(x86.VPMULUDQ(b, a, dst))
	e.emit(x86.VPADDQ(cross, dst, dst))
}
