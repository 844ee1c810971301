package x86

import (
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A masked gather or scatter of one word uses the CPU's own instruction, if it has one and the
// access is in no access group ([emitter.isGrouped]). All others go lane by lane, and move a pair
// of words as 16 bytes, because hardware gathers are microcoded on Zen, and slow on Intel CPUs with
// the Downfall mitigation.
//
// None of these sequences branches. An inactive lane reads the slice's first pair of words, and
// writes to a dummy pair in the frame. An access in a group gets its addresses in another way: see
// accessgroup.go.

func (e *emitter) gather(in *ir.Instr) {
	switch {
	case in.Dst2 != 0:
		e.gatherPair(in)
	case e.isGrouped(in):
		e.prepareAddresses(in)
		e.gatherByLane(in)
	case in.Mask == 0:
		if in.Index != ir.InMemory {
			e.storeIndexes(e.reg(in.Index), e.indexBufferAddress())
		}
		e.gatherByLane(in)
	default:
		e.hardwareGather(in)
	}
}

// gatherByLane loads one word for each lane, two lanes at a time, and assembles the vector in a
// temporary. The indexes or addresses must be ready for [emitter.laneAddress].
func (e *emitter) gatherByLane(in *ir.Instr) {
	all, next := e.temporaries()
	for lane := 0; lane < e.f.Target.Width; lane += 2 {
		two, result := xmm(next), all
		if lane == 0 {
			two = xmm(all)
		} else if lane+2 == e.f.Target.Width {
			result = e.reg(in.Dst)
		}
		e.emit(x86.VMOVSD(e.laneAddress(in, lane), two))
		e.emit(x86.VMOVHPD(e.laneAddress(in, lane+1), two, two))
		if lane > 0 {
			e.insert128(lane/2, two, all, result)
		}
	}
}

func (e *emitter) hardwareGather(in *ir.Instr) {
	// The instruction clears its mask register, and its result must not overwrite its index. It
	// merges into its result, so that is zeroed first, to break the dependency on the old contents.
	t, mask := e.temporaries()
	result := e.reg(in.Dst)
	if in.Dst == in.Index {
		result = t
	}
	if e.avx512 {
		e.constant(0, result)
		e.preservingMask(in.Mask, func(mask reg.Register) { e.emit(x86.VGATHERQPD(e.address(in.Addr), mask, result)) })
	} else {
		e.moveVector(e.reg(in.Mask), mask)
		e.constant(0, result)
		e.emit(x86.VGATHERQPD(mask, e.address(in.Addr), result))
	}
	e.moveVector(result, e.reg(in.Dst))
}

// gatherPair loads two adjacent words for each lane. It collects the even lanes' pairs in one
// temporary and the odd lanes' in the other, and unpacks those into Dst and Dst2.
func (e *emitter) gatherPair(in *ir.Instr) {
	even, odd := e.temporaries()
	switch {
	case e.isGrouped(in):
		e.prepareAddresses(in)
	case e.avx512:
		e.emit(x86.VMOVAPD_Z(e.reg(in.Index), e.reg(in.Mask), even))
		e.storeIndexes(even, e.indexBufferAddress())
	default:
		e.emit(x86.VPAND(e.reg(in.Index), e.reg(in.Mask), even))
		e.storeIndexes(even, e.indexBufferAddress())
	}
	for lane := range e.f.Target.Width {
		mem, pairs := e.laneAddress(in, lane), [2]reg.Register{even, odd}[lane%2]
		if lane < 2 {
			e.emit(x86.VMOVUPD(mem, xmm(pairs)))
		} else {
			e.insert128(lane/2, mem, pairs, pairs)
		}
	}
	e.emit(x86.VUNPCKLPD(odd, even, e.reg(in.Dst)))
	e.emit(x86.VUNPCKHPD(odd, even, e.reg(in.Dst2)))
}

func (e *emitter) scatter(in *ir.Instr) {
	switch {
	case in.B != 0:
		e.scatterPair(in)
	case e.avx512 && !e.isGrouped(in):
		e.preservingMask(in.Mask, func(mask reg.Register) { e.emit(x86.VSCATTERQPD(e.reg(in.A), mask, e.address(in.Addr))) })
	default:
		e.prepareScatter(in)
		for lane := 0; lane < e.f.Target.Width; lane += 2 {
			two := e.twoLanes(e.reg(in.A), lane)
			e.emit(x86.VMOVLPD(two, e.laneAddress(in, lane)))
			e.emit(x86.VMOVHPD(two, e.laneAddress(in, lane+1)))
		}
	}
}

// twoLanes returns an X register that holds two lanes of vector: the given even lane and the next.
// Unless lane is 0, it emits code that extracts them into the first temporary.
func (e *emitter) twoLanes(vector reg.Register, lane int) reg.Register {
	if lane == 0 {
		return xmm(vector)
	}
	t, _ := e.temporaries()
	e.extract128(lane/2, vector, xmm(t))
	return xmm(t)
}

// insert128 sets dst to vector, with its 128-bit part number part replaced by src.
func (e *emitter) insert128(part int, src operand.Op, vector, dst reg.Register) {
	if e.avx512 {
		e.emit(x86.VINSERTF64X2(operand.U8(part), src, vector, dst))
	} else {
		e.emit(x86.VINSERTF128(operand.U8(part), src, vector, dst))
	}
}

// extract128 copies the 128-bit part number part of vector to dst.
func (e *emitter) extract128(part int, vector reg.Register, dst operand.Op) {
	if e.avx512 {
		e.emit(x86.VEXTRACTF64X2(operand.U8(part), vector, dst))
	} else {
		e.emit(x86.VEXTRACTF128(operand.U8(part), vector, dst))
	}
}

func (e *emitter) scatterPair(in *ir.Instr) {
	e.prepareScatter(in)
	even, odd := e.temporaries()
	e.emit(x86.VUNPCKLPD(e.reg(in.B), e.reg(in.A), even))
	e.emit(x86.VUNPCKHPD(e.reg(in.B), e.reg(in.A), odd))
	for lane := range e.f.Target.Width {
		mem, pairs := e.laneAddress(in, lane), [2]reg.Register{even, odd}[lane%2]
		if lane < 2 {
			e.emit(x86.VMOVUPD(xmm(pairs), mem))
		} else {
			e.extract128(lane/2, pairs, mem)
		}
	}
}

func (e *emitter) scatterNarrow(in *ir.Instr) {
	e.prepareScatter(in)
	extract := map[int64]func(index, src, dst operand.Op) (*avo.Instruction, error){1: x86.VPEXTRB, 2: x86.VPEXTRW, 4: x86.VPEXTRD}[in.Imm]
	for lane := 0; lane < e.f.Target.Width; lane += 2 {
		two := e.twoLanes(e.reg(in.A), lane)
		e.emit(extract(operand.U8(0), two, e.laneAddress(in, lane)))
		e.emit(extract(operand.U8(8/in.Imm), two, e.laneAddress(in, lane+1))) // the element at byte 8
	}
}

// prepareScatter emits the code that must precede [emitter.laneAddress] in a scatter that goes lane
// by lane.
func (e *emitter) prepareScatter(in *ir.Instr) {
	if e.isGrouped(in) {
		e.prepareAddresses(in)
		return
	}
	t, _ := e.temporaries()
	e.redirectInactive(in, t)
	e.storeIndexes(t, e.indexBufferAddress())
}

// redirectInactive sets t to the indexes of a scatter. Inactive lanes get an index that, relative
// to the slice's base, addresses the dummy pair of words after the index buffer once
// [emitter.laneAddress] has added in.Offset.
func (e *emitter) redirectInactive(in *ir.Instr, t reg.Register) {
	e.emit(x86.LEAQ(e.indexBufferAddress().Offset(8*(e.f.Target.Width-in.Offset)), scratchReg))
	if in.Field.Type != ir.Heap {
		e.emit(x86.SUBQ(e.reg(in.Base), scratchReg))
	}
	if in.Op != ir.OpScatterNarrow {
		e.emit(x86.SARQ(operand.U8(3), scratchReg))
	}
	e.splat(scratchReg, t)
	e.blend(e.reg(in.Mask), e.reg(in.Index), t, t)
}

// storeIndexes stores a vector of indexes in memory, 32 bytes at a time, because Intel's server
// cores are slow to forward the high half of a wider store to a load.
func (e *emitter) storeIndexes(indexes reg.Register, at operand.Mem) {
	e.emit(x86.VMOVUPD(ymm(indexes), at))
	if e.avx512 {
		e.emit(x86.VEXTRACTF64X4(operand.U8(1), indexes, at.Offset(32)))
	}
}

// indexBufferAddress returns the address of the buffer in the frame through which indexes pass from
// a vector to a general register. A dummy pair of words follows the buffer. The first call reserves
// both.
func (e *emitter) indexBufferAddress() operand.Mem {
	if e.indexBuffer.Field == nil {
		e.indexBuffer = e.f.Frame.Reserve(e.f.Target.Width + 2)
	}
	return e.address(e.indexBuffer)
}

// laneAddress returns the address that a gather or scatter uses for the given lane. It may emit a
// load into scratchReg, so the address is valid only until that register's next use.
func (e *emitter) laneAddress(in *ir.Instr, lane int) operand.Mem {
	if e.isGrouped(in) {
		return e.groupedAddress(in, lane)
	}
	indexes, folded := e.regOrMem(in, in.Index).(operand.Mem)
	if !folded {
		indexes = e.indexBufferAddress()
	}
	e.emit(x86.MOVQ(indexes.Offset(8*lane), scratchReg))
	mem := operand.Mem{Base: e.reg(in.Base), Index: scratchReg, Scale: 8, Disp: 8 * in.Offset}
	if in.Op == ir.OpScatterNarrow {
		mem.Scale = 1
	}
	return mem
}

// preservingMask calls emit, which writes an instruction that clears the mask register of v, and
// then restores that register.
func (e *emitter) preservingMask(v ir.Value, emit func(mask reg.Register)) {
	e.emit(x86.KMOVB(e.reg(v), opmask(scratchMask)))
	emit(e.reg(v))
	e.emit(x86.KMOVB(opmask(scratchMask), e.reg(v)))
}
