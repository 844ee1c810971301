package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// address returns a as a memory operand.
func (e *emitter) address(a ir.Addr) operand.Mem {
	size := a.Field.ElemSize()
	mem := operand.Mem{Base: frameReg, Disp: a.Field.ByteOffset}
	if a.Base != 0 {
		mem = operand.Mem{Base: e.reg(a.Base)}
	} else if e.aligned && a.Field == e.f.Frame.State {
		mem = operand.Mem{Base: stateReg}
	}
	if a.Index != 0 {
		mem = mem.Idx(e.reg(a.Index), uint8(size))
	}
	return mem.Offset(a.Offset * size)
}

// needsAlignedState reports whether an instruction may move a vector through the frame's State. The
// saves around a yield, which have a Weight of 0, do not count. Alignment matters because Go aligns
// a frame only to 8 bytes, and a load stalls after a store that straddles two cache lines.
func (e *emitter) needsAlignedState(in ir.Instr) bool {
	spills := in.Op == ir.OpStore && in.Field == e.f.Frame.State && e.f.Kinds[in.A] == ir.KindInts && in.Weight > 0
	return spills || in.Op == ir.OpPermute || in.Op == ir.OpScatter || in.Op == ir.OpScatterNarrow || in.Dst2 != 0 || in.Op == ir.OpGather && in.Mask == 0
}

// alignState points stateReg at the first cache-line boundary in State, and records the offset in
// the frame's Shift field. A resumed kernel reuses the recorded offset instead: Go may have moved
// the frame, and the saved data is at the old offset.
func (e *emitter) alignState() {
	field := func(f *ir.Field) operand.Mem { return operand.Mem{Base: frameReg, Disp: f.ByteOffset} }
	fr := e.f.Frame
	e.emit(x86.LEAQ(field(fr.State), stateReg))
	e.emit(x86.MOVQ(stateReg, scratchReg))
	e.emit(x86.NEGQ(scratchReg))
	e.emit(x86.ANDQ(operand.I32(63), scratchReg))
	e.emit(x86.CMPQ(field(fr.Resume), operand.I32(0)))
	e.emit(x86.CMOVQNE(field(fr.Shift), scratchReg))
	e.emit(x86.MOVQ(scratchReg, field(fr.Shift)))
	e.emit(x86.ADDQ(scratchReg, stateReg))
}

// moveWhole moves a whole variable of kind k to or from memory, without a mask.
func (e *emitter) moveWhole(k ir.Kind, src, dst operand.Op) {
	switch {
	case k.Scalar():
		e.emit(x86.MOVQ(src, dst))
	case k == ir.KindMask:
		e.emit(x86.KMOVB(src, dst))
	default:
		e.emit(x86.VMOVUPD(src, dst))
	}
}

// load emits an OpLoad. A narrow load reads 32-bit elements, and zero-extends them.
func (e *emitter) load(in *ir.Instr) {
	mem, dst, narrow := e.address(in.Addr), e.reg(in.Dst), in.Field.ElemSize() == 4
	switch {
	case narrow && e.f.Kinds[in.Dst].Scalar():
		e.emit(x86.MOVL(mem, dst.(reg.GP).As32()))
	case in.Mask == 0 && narrow:
		e.emit(x86.VPMOVZXDQ(mem, dst))
	case in.Mask == 0:
		e.moveWhole(e.f.Kinds[in.Dst], mem, dst)
	case e.avx512 && narrow:
		e.emit(x86.VPMOVZXDQ_Z(mem, e.reg(in.Mask), dst))
	case e.avx512:
		e.emit(x86.VMOVUPD_Z(mem, e.reg(in.Mask), dst))
	case narrow:
		t, _ := e.temporaries()
		mask := e.packLowHalves(e.reg(in.Mask), t)
		e.emit(x86.VPMASKMOVD(mem, mask, xmm(dst)))
		e.emit(x86.VPMOVZXDQ(xmm(dst), dst))
	default:
		e.emit(x86.VMASKMOVPD(mem, e.reg(in.Mask), dst))
	}
}

// store emits an OpStore. A narrow store writes the low 32 bits of each word.
func (e *emitter) store(in *ir.Instr) {
	mem, src, narrow := e.address(in.Addr), e.reg(in.A), in.Field.ElemSize() == 4
	switch {
	case in.A == 0 && narrow:
		e.emit(x86.MOVL(operand.U32(in.Imm), mem))
	case in.A == 0:
		e.emit(x86.MOVQ(immediate(in.Imm), mem))
	case in.Mask == 0 && !narrow:
		e.moveWhole(e.f.Kinds[in.A], src, mem)
	case e.f.Kinds[in.A].Scalar(): // and so narrow
		e.emit(x86.MOVL(src.(reg.GP).As32(), mem))
	case !e.avx512:
		e.store256(in)
	case in.Mask == 0:
		e.emit(x86.VPMOVQD(src, mem))
	case narrow:
		e.emit(x86.VPMOVQD(src, e.reg(in.Mask), mem))
	default:
		e.emit(x86.VMOVUPD(src, e.reg(in.Mask), mem))
	}
}

// store256 emits AVX2's masked and narrowing stores. VMASKMOV stores are microcoded on AMD CPUs
// before Zen 4, so the code branches to a plain store if the mask has all lanes.
func (e *emitter) store256(in *ir.Instr) {
	mem, src, narrow := e.address(in.Addr), e.reg(in.A), in.Field.ElemSize() == 4
	t0, t1 := e.temporaries()
	if narrow {
		src = e.packLowHalves(src, t0)
	}
	if in.Mask == 0 {
		e.emit(x86.VMOVUPD(src, mem))
		return
	}
	mask, masked, done := e.reg(in.Mask), e.f.NewLabel(), e.f.NewLabel()
	e.emit(x86.VTESTPD(e.constants.words(-1, -1, -1, -1), mask))
	e.emit(x86.JCC(label(masked))) // VTESTPD sets the carry flag only if the mask has all lanes
	e.emit(x86.VMOVUPD(src, mem))
	e.emit(x86.JMP(label(done)))
	e.placeLabel(masked)
	if narrow {
		e.emit(x86.VPMASKMOVD(src, e.packLowHalves(mask, t1), mem))
	} else {
		e.emit(x86.VMASKMOVPD(src, mask, mem))
	}
	e.placeLabel(done)
}

// packLowHalves moves the low halves of src's four words into the X part of t, and returns that
// part.
func (e *emitter) packLowHalves(src, t reg.Register) reg.Register {
	const evenElements = operand.U8(0b10_00)
	e.emit(x86.VPSHUFD(evenElements, src, t))
	e.emit(x86.VPERMQ(evenElements, t, t))
	return xmm(t)
}
