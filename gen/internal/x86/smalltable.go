package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// An [ir.SmallTable] has eight words. On AVX2 it holds the low 32 bits of all entries, and then
// their high 32 bits, which start at the byte offset highHalves.
const highHalves = 4 * layout.Line

// storeHalves stores a scalar in a table on AVX2, one half at a time.
func (e *emitter) storeHalves(in *ir.Instr) {
	low := e.address(in.Addr)
	low.Scale /= 2 // the index counts 4-byte halves
	e.emit(x86.MOVL(low32(e.reg(in.A)), low))
	e.emit(x86.MOVQ(e.reg(in.A), scratchReg))
	e.emit(x86.SHRQ(operand.U8(32), scratchReg))
	e.emit(x86.MOVL(low32(scratchReg), low.Offset(highHalves)))
}

// permute loads, in each lane, the table's entry that the lane's index names.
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
