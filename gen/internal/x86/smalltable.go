package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// highHalves is the byte offset of the entries' high halves in an ir.SmallTable on AVX2.
const highHalves = 4 * layout.Line

func (e *emitter) storeHalves(in *ir.Instr) {
	low := e.address(in.Addr)
	low.Scale /= 2
	e.emit(x86.MOVL(low32(e.reg(in.A)), low))
	e.emit(x86.MOVQ(e.reg(in.A), scratch))
	e.emit(x86.SHRQ(operand.U8(32), scratch))
	e.emit(x86.MOVL(low32(scratch), low.Offset(highHalves)))
}

func (e *emitter) permute(in *ir.Instr) {
	const oddElements = operand.U8(0b1010_1010)
	table, index, dst := e.address(in.Addr), e.reg(in.A), e.reg(in.Dst)
	if e.avx512 {
		e.emit(x86.VPERMQ(table, index, dst))
		return
	}
	high, _ := e.temporaries()
	e.emit(x86.VPERMD(table.Offset(highHalves), index, high))
	e.emit(x86.VPERMD(table, index, dst))
	e.emit(x86.VPSLLQ(operand.U8(32), high, high))
	e.emit(x86.VPBLENDD(oddElements, high, dst, dst))
}
