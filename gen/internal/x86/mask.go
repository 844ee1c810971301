package x86

import (
	"cmp"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// predicates are the immediates of VCMPPD, for ordered and quiet comparisons. Their low three bits
// are the immediates of VPCMPQ.
var predicates = map[ir.Cond]operand.U8{ir.Eq: 0x00, ir.Lt: 0x11, ir.Le: 0x12, ir.Ge: 0x1d, ir.Gt: 0x1e}

// mask512 emits an instruction whose result is a mask in a K register.
func (e *emitter) mask512(in *ir.Instr) {
	dst, a := e.reg(in.Dst), e.reg(in.A)
	switch in.Op {
	case ir.OpConst:
		if in.Imm == 0 {
			e.emit(x86.KXORB(opmask(0), opmask(0), dst))
		} else {
			e.emit(x86.KXNORB(opmask(0), opmask(0), dst))
		}
	case ir.OpMove:
		if a != dst {
			e.emit(x86.KMOVB(a, dst))
		}
	case ir.OpMaskOf:
		e.emit(x86.KMOVB(low32(a), dst))
	case ir.OpAnd:
		e.emit(x86.KANDB(e.reg(in.B), a, dst))
	case ir.OpOr:
		e.emit(x86.KORB(e.reg(in.B), a, dst))
	case ir.OpAndNot:
		e.emit(x86.KANDNB(a, e.reg(in.B), dst))
	case ir.OpNot:
		e.emit(x86.KNOTB(a, dst))
	case ir.OpCompare:
		e.compare512(in)
	default:
		e.fail(errUnsupported)
	}
}

func (e *emitter) compare512(in *ir.Instr) {
	const opposite = 4 // the bit that negates a predicate; an Imm of 1 asks for that
	compare, predicate := x86.VPCMPQ, predicates[in.Cond]&7
	switch {
	case in.Float:
		compare, predicate = x86.VCMPPD, predicates[in.Cond]
	case in.Cond == ir.Below:
		compare, predicate = x86.VPCMPUQ, predicates[ir.Lt]&7
	}
	operands := []operand.Op{predicate ^ operand.U8(in.Imm*opposite), e.regOrMem(in, in.B), e.reg(in.A)}
	if in.Mask != 0 {
		operands = append(operands, e.reg(in.Mask))
	}
	e.emit(compare(append(operands, e.reg(in.Dst))...))
	e.markBroadcast(in)
}

// mask256 emits a comparison, an OpMaskOf or an OpNot for AVX2, which keeps a mask in a Y register
// with all ones in each active lane.
func (e *emitter) mask256(in *ir.Instr) {
	dst, a := e.reg(in.Dst), e.reg(in.A)
	switch {
	case in.Op == ir.OpMaskOf:
		bits := e.constants.words(1, 2, 4, 8)
		e.splat(a, dst)
		e.emit(x86.VPAND(bits, dst, dst))
		e.emit(x86.VPCMPEQQ(bits, dst, dst))
	case in.Op == ir.OpNot:
		e.emit(x86.VPXOR(e.constants.words(-1, -1, -1, -1), a, dst))
	case in.Float:
		e.emit(x86.VCMPPD(predicates[in.Cond], e.regOrMem(in, in.B), a, dst))
	case in.Cond == ir.Eq:
		e.emit(x86.VPCMPEQQ(e.regOrMem(in, in.B), a, dst))
	default: // A < B, as B > A
		e.emit(x86.VPCMPGTQ(e.regOrMem(in, in.A), e.reg(in.B), dst))
	}
}

// testMask sets the zero flag if no lane is set in a branch's Mask, nor in its optional second mask
// A.
func (e *emitter) testMask(in *ir.Instr) {
	m, other := e.reg(in.Mask), e.regOrMem(in, cmp.Or(in.A, in.Mask))
	switch union, _ := e.temporaries(); {
	case e.avx512 && m == other: // on Zen, KORTEST would compete with the comparisons for their two pipes
		e.emit(x86.KMOVB(m, reg.EAX)) // scratchReg
		e.emit(x86.TESTL(reg.EAX, reg.EAX))
	case e.avx512:
		e.emit(x86.KORTESTB(m, other))
	case m == other:
		e.emit(x86.VTESTPD(m, m))
	default:
		e.emit(x86.VPOR(other, m, union))
		e.emit(x86.VTESTPD(union, union))
	}
}
