package neon

import (
	"fmt"
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// NEON has no masked, gathering or scattering access, so these go lane by lane.
// They do not branch: an inactive lane is pointed at spare words in the frame.

func (e *emitter) load(in *ir.Instr) {
	dst := e.v(in.Dst)
	switch {
	case e.f.Kinds[in.Dst].Scalar():
		e.line("%s %s, %s", moveElement(in), e.address(in.Addr), e.r(in.Dst))
	case in.Op == ir.OpLoad && in.Mask == 0 && in.Field.ElemSize() == 8:
		e.line("FMOVQ %s, F%d", e.address(in.Addr), dst)
	case in.Dst2 != 0:
		e.line("FMOVQ %s, F%d", e.element(in, 0), v0)
		e.line("FMOVQ %s, F%d", e.element(in, 1), v1)
		e.word(zip1, dst, v0, v1)
		e.word(zip2, e.v(in.Dst2), v0, v1)
	default:
		e.byLane(dst, func(lane int) { e.line("%s %s, %s", moveElement(in), e.element(in, lane), r0) })
	}
}

func (e *emitter) store(in *ir.Instr) {
	src := e.v(in.A)
	switch {
	case e.f.Kinds[in.A].Scalar():
		e.line("%s %s, %s", moveElement(in), e.r(in.A), e.address(in.Addr))
	case in.Mask == 0 && in.Field.ElemSize() == 8:
		e.line("FMOVQ F%d, %s", src, e.address(in.Addr))
	case in.B != 0:
		for lane, zip := range []opcode{zip1, zip2} {
			e.word(zip, v0, src, e.v(in.B))
			e.line("FMOVQ F%d, %s", v0, e.element(in, lane))
		}
	default:
		for lane := range Target.Width {
			element := e.element(in, lane)
			e.line("VMOV V%d.D[%d], %s", src, lane, r1)
			e.line("%s %s, %s", moveElement(in), r1, element)
		}
	}
}

func moveElement(in *ir.Instr) string {
	size := in.Field.ElemSize()
	if in.Op == ir.OpPoke {
		size = int(in.Imm)
	}
	return [...]string{1: "MOVBU", 2: "MOVHU", 4: "MOVWU", 8: "MOVD"}[size]
}

// locate returns a register and a displacement that add up to an address with
// the given index register, if any. It may use r0.
func (e *emitter) locate(a ir.Addr, index string) (base string, displacement int) {
	size := a.Field.ElemSize()
	base, displacement = frame, a.Field.Byte
	if a.Base != 0 {
		base, displacement = e.r(a.Base), 0
	}
	if a.Index != 0 {
		e.line("ADD %s<<%d, %s, %s", index, bits.TrailingZeros(uint(size)), base, r0)
		base = r0
	}
	return base, displacement + a.Offset*size
}

func (e *emitter) address(a ir.Addr) string {
	base, displacement := e.locate(a, e.r(a.Index))
	return fmt.Sprintf("%d(%s)", displacement, base)
}

// element returns the address of one lane's element, in r0.
func (e *emitter) element(in *ir.Instr, lane int) string {
	addr, index := in.Addr, r0
	if in.Op == ir.OpLoad || in.Op == ir.OpStore {
		index = e.r(addr.Index)
		addr.Offset += lane
	} else {
		e.line("VMOV V%d.D[%d], %s", e.v(addr.Index), lane, index)
	}
	if in.Op != ir.OpPoke { // whose index is the address
		if base, displacement := e.locate(addr, index); base != r0 || displacement != 0 {
			e.line("ADD $%d, %s, %s", displacement, base, r0)
		}
	}
	if in.Mask != 0 {
		if e.spare.Field == nil {
			e.spare = e.f.Frame.Reserve(2)
		}
		base, displacement := e.locate(e.spare, "")
		e.line("ADD $%d, %s, %s", displacement, base, r2)
		e.line("VMOV V%d.D[%d], %s", e.v(in.Mask), lane, r1)
		e.line("CMP $0, %s", r1)
		e.line("CSEL NE, %s, %s, %[1]s", r0, r2)
	}
	return "(" + r0 + ")"
}
