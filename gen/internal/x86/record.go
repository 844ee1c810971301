package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// moveWide moves a line of one lane's record, or a quad each of two lanes'.
func (e *emitter) moveWide(in *ir.Instr) {
	const highHalf = operand.U8(1)
	e.hold(in)
	switch lane := int(in.Lane); in.Op {
	case ir.OpLoadLine:
		e.do(x86.VMOVUPD(e.inPlace(in, lane), e.reg(in.Dst)))
	case ir.OpStoreLine:
		e.do(x86.VMOVUPD(e.reg(in.A), e.inPlace(in, lane)))
	case ir.OpLoadQuads:
		dst := e.reg(in.Dst)
		e.do(x86.VMOVUPD(e.inPlace(in, lane), ymm(dst)))
		e.do(x86.VINSERTF64X4(highHalf, e.inPlace(in, lane+2), dst, dst))
	case ir.OpStoreQuads:
		e.do(x86.VMOVUPD(ymm(e.reg(in.A)), e.inPlace(in, lane)))
		e.do(x86.VEXTRACTF64X4(highHalf, e.reg(in.A), e.inPlace(in, lane+1)))
	}
}

func (e *emitter) shuffle(s ir.Shuffle, a, b, dst reg.Register) {
	switch s {
	case ir.EvenWords:
		e.do(x86.VUNPCKLPD(b, a, dst))
	case ir.OddWords:
		e.do(x86.VUNPCKHPD(b, a, dst))
	case ir.EvenPairs:
		e.do(x86.VSHUFF64X2(operand.U8(0x88), b, a, dst))
	case ir.OddPairs:
		e.do(x86.VSHUFF64X2(operand.U8(0xdd), b, a, dst))
	}
}
