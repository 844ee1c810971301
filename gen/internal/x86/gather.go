package x86

import (
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Single words under a mask go by the CPU's gather and scatter, where it has them.
// The rest go lane by lane, and pairs sixteen bytes at a time: gathers are microcoded
// on Zen, and slow on Intel parts with the Downfall fix. No sequence branches: an inactive lane reads the slice's
// first pair, and writes to a spare pair of words in the frame. Most accesses to
// the Heap find their addresses otherwise: see package runs.

func (e *emitter) gather(in *ir.Instr) {
	switch {
	case in.Dst2 != 0:
		e.gatherPair(in)
	case e.inRun(in):
		e.hold(in)
		e.gatherByLane(in)
	case in.Mask == 0:
		if in.Index != ir.InMemory {
			e.stageAt(e.reg(in.Index), e.staging())
		}
		e.gatherByLane(in)
	default:
		e.gatherAtOnce(in)
	}
}

func (e *emitter) gatherByLane(in *ir.Instr) {
	all, next := e.temporaries()
	for lane := 0; lane < e.f.Target.Width; lane += 2 {
		two, result := xmm(next), all
		if lane == 0 {
			two = xmm(all)
		} else if lane+2 == e.f.Target.Width {
			result = e.reg(in.Dst)
		}
		e.do(x86.VMOVSD(e.element(in, lane), two))
		e.do(x86.VMOVHPD(e.element(in, lane+1), two, two))
		switch place := operand.U8(lane / 2); {
		case lane == 0:
		case e.avx512:
			e.do(x86.VINSERTF64X2(place, two, all, result))
		default:
			e.do(x86.VINSERTF128(place, two, all, result))
		}
	}
}

func (e *emitter) gatherAtOnce(in *ir.Instr) {
	// A gather clears its mask, and may not write over its index.
	t, mask := e.temporaries()
	result := e.reg(in.Dst)
	if in.Dst == in.Index {
		result = t
	}
	if e.avx512 {
		e.constant(0, result)
		e.keepingMask(in.Mask, func(mask reg.Register) { e.do(x86.VGATHERQPD(e.address(in.Addr), mask, result)) })
	} else {
		e.moveVector(e.reg(in.Mask), mask)
		e.constant(0, result)
		e.do(x86.VGATHERQPD(mask, e.address(in.Addr), result))
	}
	e.moveVector(result, e.reg(in.Dst))
}

func (e *emitter) gatherPair(in *ir.Instr) {
	even, odd := e.temporaries()
	switch {
	case e.inRun(in):
		e.hold(in)
	case e.avx512:
		e.do(x86.VMOVAPD_Z(e.reg(in.Index), e.reg(in.Mask), even))
		e.stageAt(even, e.staging())
	default:
		e.do(x86.VPAND(e.reg(in.Index), e.reg(in.Mask), even))
		e.stageAt(even, e.staging())
	}
	for lane := range e.f.Target.Width {
		mem, pairs, place := e.element(in, lane), [2]reg.Register{even, odd}[lane%2], operand.U8(lane/2)
		switch {
		case place == 0:
			e.do(x86.VMOVUPD(mem, xmm(pairs)))
		case e.avx512:
			e.do(x86.VINSERTF64X2(place, mem, pairs, pairs))
		default:
			e.do(x86.VINSERTF128(place, mem, pairs, pairs))
		}
	}
	e.do(x86.VUNPCKLPD(odd, even, e.reg(in.Dst)))
	e.do(x86.VUNPCKHPD(odd, even, e.reg(in.Dst2)))
}

func (e *emitter) scatter(in *ir.Instr) {
	switch {
	case in.B != 0:
		e.scatterPair(in)
	case e.avx512 && !e.inRun(in):
		e.keepingMask(in.Mask, func(mask reg.Register) { e.do(x86.VSCATTERQPD(e.reg(in.A), mask, e.address(in.Addr))) })
	default:
		e.stageForScatter(in)
		for lane := 0; lane < e.f.Target.Width; lane += 2 {
			two := e.twoLanes(e.reg(in.A), lane)
			e.do(x86.VMOVLPD(two, e.element(in, lane)))
			e.do(x86.VMOVHPD(two, e.element(in, lane+1)))
		}
	}
}

// twoLanes returns a register that starts with an even lane of a vector and the next.
func (e *emitter) twoLanes(vector reg.Register, lane int) reg.Register {
	t, _ := e.temporaries()
	switch place := operand.U8(lane / 2); {
	case lane == 0:
		return xmm(vector)
	case e.avx512:
		e.do(x86.VEXTRACTF64X2(place, vector, xmm(t)))
	default:
		e.do(x86.VEXTRACTF128(place, vector, xmm(t)))
	}
	return xmm(t)
}

func (e *emitter) scatterPair(in *ir.Instr) {
	e.stageForScatter(in)
	even, odd := e.temporaries()
	e.do(x86.VUNPCKLPD(e.reg(in.B), e.reg(in.A), even))
	e.do(x86.VUNPCKHPD(e.reg(in.B), e.reg(in.A), odd))
	for lane := range e.f.Target.Width {
		mem, pairs, place := e.element(in, lane), [2]reg.Register{even, odd}[lane%2], operand.U8(lane/2)
		switch {
		case place == 0:
			e.do(x86.VMOVUPD(xmm(pairs), mem))
		case e.avx512:
			e.do(x86.VEXTRACTF64X2(place, pairs, mem))
		default:
			e.do(x86.VEXTRACTF128(place, pairs, mem))
		}
	}
}

func (e *emitter) poke(in *ir.Instr) {
	e.stageForScatter(in)
	extract := map[int64]func(index, src, dst operand.Op) (*avo.Instruction, error){1: x86.VPEXTRB, 2: x86.VPEXTRW, 4: x86.VPEXTRD}[in.Imm]
	for lane := 0; lane < e.f.Target.Width; lane += 2 {
		two := e.twoLanes(e.reg(in.A), lane)
		e.do(extract(operand.U8(0), two, e.element(in, lane)))
		e.do(extract(operand.U8(8/in.Imm), two, e.element(in, lane+1)))
	}
}

func (e *emitter) stageForScatter(in *ir.Instr) {
	if e.inRun(in) {
		e.hold(in)
		return
	}
	t, _ := e.temporaries()
	e.divert(in, t)
	e.stageAt(t, e.staging())
}

// divert sets t to the indexes, giving inactive lanes the one that leads from
// the slice to the spare pair behind the staged vector.
func (e *emitter) divert(in *ir.Instr, t reg.Register) {
	e.do(x86.LEAQ(e.staging().Offset(8*(e.f.Target.Width-in.Offset)), scratch))
	if in.Field.Type != ir.Heap {
		e.do(x86.SUBQ(e.reg(in.Base), scratch))
	}
	if in.Op != ir.OpPoke {
		e.do(x86.SARQ(operand.U8(3), scratch))
	}
	e.splat(scratch, t)
	e.blend(e.reg(in.Mask), e.reg(in.Index), t, t)
}

// stageAt stores a vector of indexes, 32 bytes at a time: Intel's server cores are
// slow to forward the high half of a wider store to a load.
func (e *emitter) stageAt(indexes reg.Register, at operand.Mem) {
	e.do(x86.VMOVUPD(ymm(indexes), at))
	if e.avx512 {
		e.do(x86.VEXTRACTF64X4(operand.U8(1), indexes, at.Offset(32)))
	}
}

// staging returns the place through which indexes pass from a vector to a
// general register. A spare pair of words follows it.
func (e *emitter) staging() operand.Mem {
	if e.indexes.Field == nil {
		e.indexes = e.f.Frame.Reserve(e.f.Target.Width + 2)
	}
	return e.address(e.indexes)
}

// element returns the address that a lane's staged index stands for.
func (e *emitter) element(in *ir.Instr, lane int) operand.Mem {
	if e.inRun(in) {
		return e.inPlace(in, lane)
	}
	indexes, folded := e.source(in, in.Index).(operand.Mem)
	if !folded {
		indexes = e.staging()
	}
	e.do(x86.MOVQ(indexes.Offset(8*lane), scratch))
	mem := operand.Mem{Base: e.reg(in.Base), Index: scratch, Scale: 8, Disp: 8 * in.Offset}
	if in.Op == ir.OpPoke {
		mem.Scale = 1
	}
	return mem
}

// keepingMask runs emit, which writes an instruction that clears a mask, and restores the mask.
func (e *emitter) keepingMask(v ir.Value, emit func(mask reg.Register)) {
	e.do(x86.KMOVB(e.reg(v), opmask(scratchMask)))
	emit(e.reg(v))
	e.do(x86.KMOVB(opmask(scratchMask), e.reg(v)))
}
