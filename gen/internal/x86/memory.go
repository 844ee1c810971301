package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

func (e *emitter) address(a ir.Addr) operand.Mem {
	size := a.Field.ElemSize()
	mem := operand.Mem{Base: frame, Disp: a.Field.Byte}
	if a.Base != 0 {
		mem = operand.Mem{Base: e.reg(a.Base)}
	} else if e.aligned && a.Field == e.f.Frame.State {
		mem = operand.Mem{Base: state}
	}
	if a.Index != 0 {
		mem = mem.Idx(e.reg(a.Index), uint8(size))
	}
	return mem.Offset(a.Offset * size)
}

// wantsAlignment reports whether an instruction passes a vector through State
// other than to suspend the kernel. Go aligns a frame to 8 bytes only, and a load
// waits long for a store that straddles two cache lines.
func (e *emitter) wantsAlignment(in ir.Instr) bool {
	spills := in.Op == ir.OpStore && in.Field == e.f.Frame.State && e.f.Kinds[in.A] == ir.KindInts && in.Weight > 0
	return spills || in.Op == ir.OpPermute || in.Op == ir.OpScatter || in.Op == ir.OpPoke || in.Dst2 != 0 || in.Op == ir.OpGather && in.Mask == 0
}

// alignState points the register state at the first cache line in State. A
// resumed kernel keeps its shift, as Go may have moved the frame.
func (e *emitter) alignState() {
	field := func(f *ir.Field) operand.Mem { return operand.Mem{Base: frame, Disp: f.Byte} }
	fr := e.f.Frame
	e.do(x86.LEAQ(field(fr.State), state))
	e.do(x86.MOVQ(state, scratch))
	e.do(x86.NEGQ(scratch))
	e.do(x86.ANDQ(operand.I32(63), scratch))
	e.do(x86.CMPQ(field(fr.Resume), operand.I32(0)))
	e.do(x86.CMOVQNE(field(fr.Shift), scratch))
	e.do(x86.MOVQ(scratch, field(fr.Shift)))
	e.do(x86.ADDQ(scratch, state))
}

// copy moves a whole variable of the given kind to or from memory.
func (e *emitter) copy(k ir.Kind, src, dst operand.Op) {
	switch {
	case k.Scalar():
		e.do(x86.MOVQ(src, dst))
	case k == ir.KindMask:
		e.do(x86.KMOVB(src, dst))
	default:
		e.do(x86.VMOVUPD(src, dst))
	}
}

func (e *emitter) load(in *ir.Instr) {
	mem, dst, narrow := e.address(in.Addr), e.reg(in.Dst), in.Field.ElemSize() == 4
	switch {
	case narrow && e.f.Kinds[in.Dst].Scalar():
		e.do(x86.MOVL(mem, dst.(reg.GP).As32()))
	case in.Mask == 0 && narrow:
		e.do(x86.VPMOVZXDQ(mem, dst))
	case in.Mask == 0:
		e.copy(e.f.Kinds[in.Dst], mem, dst)
	case e.avx512 && narrow:
		e.do(x86.VPMOVZXDQ_Z(mem, e.reg(in.Mask), dst))
	case e.avx512:
		e.do(x86.VMOVUPD_Z(mem, e.reg(in.Mask), dst))
	case narrow:
		t, _ := e.temporaries()
		mask := e.pack(e.reg(in.Mask), t)
		e.do(x86.VPMASKMOVD(mem, mask, xmm(dst)))
		e.do(x86.VPMOVZXDQ(xmm(dst), dst))
	default:
		e.do(x86.VMASKMOVPD(mem, e.reg(in.Mask), dst))
	}
}

func (e *emitter) store(in *ir.Instr) {
	mem, src, narrow := e.address(in.Addr), e.reg(in.A), in.Field.ElemSize() == 4
	switch {
	case in.A == 0 && narrow:
		e.do(x86.MOVL(operand.U32(in.Imm), mem))
	case in.A == 0:
		e.do(x86.MOVQ(immediate(in.Imm), mem))
	case in.Mask == 0 && !narrow:
		e.copy(e.f.Kinds[in.A], src, mem)
	case e.f.Kinds[in.A].Scalar():
		e.do(x86.MOVL(src.(reg.GP).As32(), mem))
	case !e.avx512:
		e.store256(in)
	case in.Mask == 0:
		e.do(x86.VPMOVQD(src, mem))
	case narrow:
		e.do(x86.VPMOVQD(src, e.reg(in.Mask), mem))
	default:
		e.do(x86.VMOVUPD(src, e.reg(in.Mask), mem))
	}
}

// store256 emits AVX2's masked and narrowing stores. VMASKMOV stores are
// microcoded on AMD CPUs before Zen 4, so a full mask goes around them.
func (e *emitter) store256(in *ir.Instr) {
	mem, src, narrow := e.address(in.Addr), e.reg(in.A), in.Field.ElemSize() == 4
	t0, t1 := e.temporaries()
	if narrow {
		src = e.pack(src, t0)
	}
	if in.Mask == 0 {
		e.do(x86.VMOVUPD(src, mem))
		return
	}
	mask, partial, done := e.reg(in.Mask), e.f.NewLabel(), e.f.NewLabel()
	e.do(x86.VTESTPD(e.constants.words(-1, -1, -1, -1), mask))
	e.do(x86.JCC(label(partial)))
	e.do(x86.VMOVUPD(src, mem))
	e.do(x86.JMP(label(done)))
	e.place(partial)
	if narrow {
		e.do(x86.VPMASKMOVD(src, e.pack(mask, t1), mem))
	} else {
		e.do(x86.VMASKMOVPD(src, mask, mem))
	}
	e.place(done)
}

// pack moves the low halves of src's four words into the X part of t.
func (e *emitter) pack(src, t reg.Register) reg.Register {
	const evenElements = operand.U8(0b10_00)
	e.do(x86.VPSHUFD(evenElements, src, t))
	e.do(x86.VPERMQ(evenElements, t, t))
	return xmm(t)
}
