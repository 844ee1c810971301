package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Operations that are one instruction, written the same on both targets.
var (
	floatOps = map[ir.Op]variadic{
		ir.OpAdd: x86.VADDPD, ir.OpSub: x86.VSUBPD, ir.OpMul: x86.VMULPD, ir.OpDiv: x86.VDIVPD, ir.OpMin: x86.VMINPD,
	}
	intOps = map[ir.Op]variadic{
		ir.OpAdd: x86.VPADDQ, ir.OpSub: x86.VPSUBQ, ir.OpMulLow: x86.VPMULUDQ,
		ir.OpAnd: x86.VANDPD, ir.OpOr: x86.VORPD, ir.OpXor: x86.VXORPD,
	}
	unaryOps = map[ir.Op]variadic{ir.OpSqrt: x86.VSQRTPD, ir.OpToFloat: x86.VCVTQQ2PD, ir.OpToInt: x86.VCVTTPD2QQ}
	shifts   = map[ir.Op]struct{ byConstant, byLane variadic }{
		ir.OpShl: {x86.VPSLLQ, x86.VPSLLVQ}, ir.OpShr: {x86.VPSRLQ, x86.VPSRLVQ}, ir.OpSar: {x86.VPSRAQ, x86.VPSRAVQ},
	}
)

// vector emits an instruction whose result is a vector of words.
func (e *emitter) vector(in *ir.Instr) {
	dst, ops := e.reg(in.Dst), intOps
	if e.f.Kinds[in.Dst] == ir.KindFloats {
		ops = floatOps
	}
	if op, ok := ops[in.Op]; ok {
		if in.Mask != 0 {
			e.merge(op, in)
		} else {
			e.do(op(e.source(in.B), e.reg(in.A), dst))
		}
		return
	}
	switch in.Op {
	case ir.OpConst:
		e.do(x86.VPBROADCASTQ(e.file.constant(in.Imm), dst))
	case ir.OpIota:
		e.do(x86.VMOVUPD(e.file.constant(0, 1, 2, 3, 4, 5, 6, 7), dst))
	case ir.OpLoadSplat:
		e.do(x86.VPBROADCASTQ(e.address(in.Addr), dst))
	case ir.OpMove:
		e.moveVector(e.reg(in.A), dst)
	case ir.OpSplat:
		e.splat(e.reg(in.A), dst)
	case ir.OpExchange:
		e.exchange(e.reg(in.A), dst, in.Imm)
	case ir.OpShuffle:
		e.shuffle(ir.Shuffle(in.Imm), e.reg(in.A), e.reg(in.B), dst)
	case ir.OpMul:
		e.multiply(e.reg(in.A), e.reg(in.B), dst)
	case ir.OpAndNot:
		e.do(x86.VANDNPD(e.source(in.A), e.reg(in.B), dst))
	case ir.OpShl, ir.OpShr, ir.OpSar:
		if in.B == 0 {
			e.do(shifts[in.Op].byConstant(operand.U8(in.Imm), e.reg(in.A), dst))
		} else {
			e.do(shifts[in.Op].byLane(e.reg(in.B), e.reg(in.A), dst))
		}
	case ir.OpSqrt, ir.OpToFloat, ir.OpToInt:
		e.do(unaryOps[in.Op](e.reg(in.A), dst))
	case ir.OpRound:
		e.round(e.reg(in.A), dst, in.Imm)
	case ir.OpFMA:
		e.fuse(e.reg(in.A), e.reg(in.B), e.reg(in.C), dst)
	case ir.OpRotl:
		e.rotate(e.reg(in.A), dst, in.Imm)
	case ir.OpSelect:
		e.blend(e.reg(in.Mask), e.source(in.A), e.reg(in.B), dst)
	default:
		e.fail(errNoForm)
	}
}

// merge emits an operation that leaves A in the lanes outside its mask.
func (e *emitter) merge(op variadic, in *ir.Instr) {
	a, b, dst := e.reg(in.A), e.source(in.B), e.reg(in.Dst)
	if t, _ := e.temporaries(); b == dst && a != dst {
		e.moveVector(dst, t)
		b = t
	}
	e.moveVector(a, dst)
	e.do(op(b, a, e.reg(in.Mask), dst))
}

func (e *emitter) moveVector(src, dst reg.Register) {
	if src != dst {
		e.do(x86.VMOVAPD(src, dst))
	}
}

func (e *emitter) splat(src, dst reg.Register) {
	if !e.avx512 {
		e.do(x86.VMOVQ(src, xmm(dst)))
		src = xmm(dst)
	}
	e.do(x86.VPBROADCASTQ(src, dst))
}

// blend sets dst to a in the lanes of mask and to b in the others.
func (e *emitter) blend(mask, a, b, dst operand.Op) {
	if e.avx512 {
		e.do(x86.VBLENDMPD(a, b, mask, dst))
	} else {
		e.do(x86.VBLENDVPD(mask, a, b, dst))
	}
}

func (e *emitter) exchange(src, dst reg.Register, distance int64) {
	const swapHalves = operand.U8(0b01_00_11_10)
	switch distance {
	case 1:
		e.do(x86.VPSHUFD(swapHalves, src, dst))
	case 2:
		if e.avx512 {
			e.do(x86.VPERMPD(swapHalves, src, dst))
		} else { // on Zen 3 this has half the latency
			e.do(x86.VPERM2F128(operand.U8(1), src, src, dst))
		}
	default:
		e.do(x86.VSHUFF64X2(swapHalves, src, src, dst))
	}
}

func (e *emitter) rotate(src, dst reg.Register, count int64) {
	if e.avx512 {
		e.do(x86.VPROLQ(operand.U8(count), src, dst))
		return
	}
	high, _ := e.temporaries()
	e.do(x86.VPSRLQ(operand.U8(64-count), src, high))
	e.do(x86.VPSLLQ(operand.U8(count), src, dst))
	e.do(x86.VPOR(high, dst, dst))
}

func (e *emitter) round(src, dst reg.Register, rounding int64) {
	const quietly = 8 // raise no "inexact"
	if mode := operand.U8(rounding | quietly); e.avx512 {
		e.do(x86.VRNDSCALEPD(mode, src, dst))
	} else {
		e.do(x86.VROUNDPD(mode, src, dst))
	}
}

// fuse picks the form of a*b + c that overwrites the operand in dst.
func (e *emitter) fuse(a, b, c, dst reg.Register) {
	switch dst {
	case a:
		e.do(x86.VFMADD213PD(c, b, dst))
	case b:
		e.do(x86.VFMADD213PD(c, a, dst))
	default:
		e.moveVector(c, dst)
		e.do(x86.VFMADD231PD(a, b, dst))
	}
}

// multiply keeps the low 64 bits of a*b. AVX2 builds them from 32-bit halves.
func (e *emitter) multiply(a, b, dst reg.Register) {
	if e.avx512 {
		e.do(x86.VPMULLQ(b, a, dst))
		return
	}
	const half = operand.U8(32)
	cross, t := e.temporaries()
	e.do(x86.VPSRLQ(half, a, cross))
	e.do(x86.VPMULUDQ(b, cross, cross))
	e.do(x86.VPSRLQ(half, b, t))
	e.do(x86.VPMULUDQ(a, t, t))
	e.do(x86.VPADDQ(t, cross, cross))
	e.do(x86.VPSLLQ(half, cross, cross))
	e.do(x86.VPMULUDQ(b, a, dst))
	e.do(x86.VPADDQ(cross, dst, dst))
}
