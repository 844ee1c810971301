package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// moveLineOrQuads loads or stores a line, which is eight words of one lane's record, or two quads,
// which are four words from each of two lanes' records. A record is a struct in [ir.Heap], at a
// different address in each lane.
func (e *emitter) moveLineOrQuads(in *ir.Instr) {
	const highHalf = operand.U8(1)
	e.prepareAddresses(in)
	switch lane := int(in.Lane); in.Op {
	case ir.OpLoadLine:
		e.emit(x86.VMOVUPD(e.groupedAddress(in, lane), e.reg(in.Dst)))
	case ir.OpStoreLine:
		e.emit(x86.VMOVUPD(e.reg(in.A), e.groupedAddress(in, lane)))
	case ir.OpLoadQuads: // a load pairs the lanes i and i+2, and a store i and i+1, as the shuffles in ir/transpose.go need
		dst := e.reg(in.Dst)
		e.emit(x86.VMOVUPD(e.groupedAddress(in, lane), ymm(dst)))
		e.emit(x86.VINSERTF64X4(highHalf, e.groupedAddress(in, lane+2), dst, dst))
	case ir.OpStoreQuads:
		e.emit(x86.VMOVUPD(ymm(e.reg(in.A)), e.groupedAddress(in, lane)))
		e.emit(x86.VEXTRACTF64X4(highHalf, e.reg(in.A), e.groupedAddress(in, lane+1)))
	}
}

// shuffle emits one step of the transposition between the lanes' records and vectors of one word for each lane.
func (e *emitter) shuffle(s ir.Shuffle, a, b, dst reg.Register) {
	switch s {
	case ir.EvenWords:
		e.emit(x86.VUNPCKLPD(b, a, dst))
	case ir.OddWords:
		e.emit(x86.VUNPCKHPD(b, a, dst))
	case ir.EvenPairs:
		e.emit(x86.VSHUFF64X2(operand.U8(0x88), b, a, dst))
	case ir.OddPairs:
		e.emit(x86.VSHUFF64X2(operand.U8(0xdd), b, a, dst))
	}
}
