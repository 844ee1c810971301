package neon

import (
	"fmt"
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/runs"
)

// NEON has no masked, gathering or scattering access, so these go lane by lane.
// They do not branch: an inactive lane is pointed at spare words in the frame. Accesses to
// the Heap share their addresses: see package runs.

func (e *emitter) load(in *ir.Instr) {
	dst := e.v(in.Dst)
	e.stage(in)
	switch {
	case e.f.Kinds[in.Dst].Scalar():
		e.line("%s %s, %s", moveElement(in), e.address(in.Addr), e.r(in.Dst))
	case in.Op == ir.OpLoad && in.Mask == 0 && in.Field.ElemSize() == 8:
		e.line("FMOVQ %s, F%d", e.address(in.Addr), dst)
	default:
		move := [...]string{4: "FMOVS", 8: "FMOVD", 16: "FMOVQ"}[in.Field.ElemSize()*max(in.Words(), 1)]
		e.line("%s %s, F%d", move, e.element(in, 0), v0)
		e.line("%s %s, F%d", move, e.element(in, 1), v1)
		if e.word(zip1, dst, v0, v1); in.Dst2 != 0 {
			e.word(zip2, e.v(in.Dst2), v0, v1)
		}
	}
}

func (e *emitter) store(in *ir.Instr) {
	src := e.v(in.A)
	e.stage(in)
	switch {
	case in.A == 0 && in.Imm == 0:
		e.line("%s ZR, %s", moveElement(in), e.address(in.Addr))
	case in.A == 0:
		e.line("MOVD $%d, %s", in.Imm, r1)
		e.line("%s %s, %s", moveElement(in), r1, e.address(in.Addr))
	case e.f.Kinds[in.A].Scalar():
		e.line("%s %s, %s", moveElement(in), e.r(in.A), e.address(in.Addr))
	case in.Op == ir.OpStore && in.Mask == 0 && in.Field.ElemSize() == 8:
		e.line("FMOVQ F%d, %s", src, e.address(in.Addr))
	case in.B != 0:
		for lane, zip := range []opcode{zip1, zip2} {
			e.word(zip, v0, src, e.v(in.B))
			e.line("FMOVQ F%d, %s", v0, e.element(in, lane))
		}
	case moveElement(in) == "MOVD":
		e.line("FMOVD F%d, %s", src, e.element(in, 0))
		e.word(zip2, v0, src, src)
		e.line("FMOVD F%d, %s", v0, e.element(in, 1))
	default:
		for lane := range Target.Width {
			element := e.element(in, lane)
			e.line("VMOV V%d.D[%d], %s", src, lane, r1)
			e.line("%s %s, %s", moveElement(in), r1, element)
		}
	}
}

func inRun(in *ir.Instr) bool { return in.Words() > 0 && in.Field.Type == ir.Heap }

// stage puts the lanes' addresses into the holders, if an access starts a run.
func (e *emitter) stage(in *ir.Instr) {
	if !inRun(in) || !runs.Starts(in) {
		return
	}
	r := e.runs.Of(in)
	e.word(shl, v0, e.v(in.Index), 3)
	if in.Mask != 0 {
		e.line("ADD $%d, %s, %s", 8*r.Spare, state, r0)
		e.line("VDUP %s, V%d.D2", r0, v1)
		e.word(bif, v0, v1, e.v(in.Mask))
	}
	e.line("FMOVD F%d, %s", v0, holders[r.Slot][0])
	e.line("VMOV V%d.D[1], %s", v0, holders[r.Slot][1])
}

func moveElement(in *ir.Instr) string {
	size := in.Field.ElemSize()
	if in.Op == ir.OpPoke {
		size = int(in.Imm)
	}
	return [...]string{1: "MOVBU", 2: "MOVHU", 4: "MOVWU", 8: "MOVD"}[size]
}

// locate returns a register and a displacement that add up to an address without its index.
func (e *emitter) locate(a ir.Addr) (base string, displacement int) {
	switch offset := a.Offset * a.Field.ElemSize(); {
	case a.Base != 0:
		return e.r(a.Base), offset
	case a.Field == e.f.Frame.State:
		return state, offset
	default:
		return frame, a.Field.Byte + offset
	}
}

func scale(f *ir.Field) int { return bits.TrailingZeros(uint(f.ElemSize())) }

func memory(base string, displacement int) string {
	if displacement == 0 {
		return "(" + base + ")"
	}
	return fmt.Sprintf("%d(%s)", displacement, base)
}

// resolve is locate for an address whose index, if it has one, is a scalar. Accesses to
// one row of lanes tend to come together, and share the sum.
func (e *emitter) resolve(a ir.Addr) (base string, displacement int) {
	base, displacement = e.locate(a)
	if a.Index == 0 {
		return base, displacement
	}
	if a.Offset = 0; a != e.sum {
		e.line("ADD %s<<%d, %s, %s", e.r(a.Index), scale(a.Field), base, indexed)
		e.sum = a
	}
	return indexed, displacement
}

func (e *emitter) address(a ir.Addr) string { return memory(e.resolve(a)) }

// element returns the address of one lane's element. It may use r0, r1 and r2.
func (e *emitter) element(in *ir.Instr, lane int) string {
	base, displacement := r0, 0
	switch {
	case inRun(in):
		return memory(holders[e.runs.Of(in).Slot][lane], 8*in.Offset)
	case in.Op == ir.OpLoad || in.Op == ir.OpStore:
		base, displacement = e.resolve(in.Addr)
		displacement += lane * in.Field.ElemSize()
	case in.Op == ir.OpPoke: // whose index is the address
		e.line("VMOV V%d.D[%d], %s", e.v(in.Index), lane, r0)
	default:
		start, offset := e.locate(in.Addr)
		e.line("VMOV V%d.D[%d], %s", e.v(in.Index), lane, r0)
		e.line("ADD %s<<%d, %s, %[1]s", r0, scale(in.Field), start)
		displacement = offset
	}
	if in.Mask == 0 {
		return memory(base, displacement)
	}
	if e.spare.Field == nil {
		e.spare = e.f.Frame.Reserve(2)
	}
	e.line("ADD $%d, %s, %s", 8*e.spare.Offset-displacement, state, r2)
	e.line("VMOV V%d.D[%d], %s", e.v(in.Mask), lane, r1)
	e.line("CMP $0, %s", r1)
	e.line("CSEL NE, %s, %s, %s", base, r2, r0)
	return memory(r0, displacement)
}
