package neon

import (
	"fmt"
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/accessgroup"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// NEON has no masked loads or stores, gathers or scatters, so all of those go lane by lane. They do
// not branch: an inactive lane gets the address of dummy words in the frame. Accesses to [ir.Heap]
// form groups that share their addresses, as package accessgroup explains.

// load emits an OpLoad or an OpGather.
func (e *emitter) load(in *ir.Instr) {
	dst := e.vectorReg(in.Dst)
	e.computeAddresses(in)
	switch {
	case e.f.Kinds[in.Dst].Scalar():
		e.emit("%s %s, %s", moveMnemonic(in), e.address(in.Addr), e.scalarReg(in.Dst))
	case in.Op == ir.OpLoad && in.Mask == 0 && in.Field.ElemSize() == 8:
		e.emit("FMOVQ %s, F%d", e.address(in.Addr), dst)
	default:
		move := [...]string{4: "FMOVS", 8: "FMOVD", 16: "FMOVQ"}[in.Field.ElemSize()*max(in.WordsPerLane(), 1)]
		e.emit("%s %s, F%d", move, e.laneAddress(in, 0), vectorTmp0)
		e.emit("%s %s, F%d", move, e.laneAddress(in, 1), vectorTmp1)
		e.emitVector(zip1, dst, vectorTmp0, vectorTmp1)
		if in.Dst2 != 0 {
			e.emitVector(zip2, e.vectorReg(in.Dst2), vectorTmp0, vectorTmp1)
		}
	}
}

// store emits an OpStore, an OpScatter or an OpScatterNarrow.
func (e *emitter) store(in *ir.Instr) {
	src := e.vectorReg(in.A)
	e.computeAddresses(in)
	switch {
	case in.A == 0 && in.Imm == 0:
		e.emit("%s ZR, %s", moveMnemonic(in), e.address(in.Addr))
	case in.A == 0:
		e.emit("MOVD $%d, %s", in.Imm, tmp1)
		e.emit("%s %s, %s", moveMnemonic(in), tmp1, e.address(in.Addr))
	case e.f.Kinds[in.A].Scalar():
		e.emit("%s %s, %s", moveMnemonic(in), e.scalarReg(in.A), e.address(in.Addr))
	case in.Op == ir.OpStore && in.Mask == 0 && in.Field.ElemSize() == 8:
		e.emit("FMOVQ F%d, %s", src, e.address(in.Addr))
	case in.B != 0:
		for lane, zip := range []opcode{zip1, zip2} {
			e.emitVector(zip, vectorTmp0, src, e.vectorReg(in.B))
			e.emit("FMOVQ F%d, %s", vectorTmp0, e.laneAddress(in, lane))
		}
	case moveMnemonic(in) == "MOVD":
		e.emit("FMOVD F%d, %s", src, e.laneAddress(in, 0))
		e.emitVector(zip2, vectorTmp0, src, src)
		e.emit("FMOVD F%d, %s", vectorTmp0, e.laneAddress(in, 1))
	default:
		for lane := range Target.Width {
			element := e.laneAddress(in, lane) // first, since it may overwrite tmp1
			e.emit("VMOV V%d.D[%d], %s", src, lane, tmp1)
			e.emit("%s %s, %s", moveMnemonic(in), tmp1, element)
		}
	}
}

// isGrouped reports whether an instruction accesses whole words of the Heap lane by lane, and so
// belongs to an access group. An OpScatterNarrow never does.
func isGrouped(in *ir.Instr) bool { return in.WordsPerLane() > 0 && in.Field.Type == ir.Heap }

// computeAddresses puts the lanes' addresses into addressRegs if an access is the first of its
// group.
func (e *emitter) computeAddresses(in *ir.Instr) {
	if !isGrouped(in) || !accessgroup.IsFirst(in) {
		return
	}
	g := e.groups.Of(in)
	e.emitVector(shl, vectorTmp0, e.vectorReg(in.Index), 3)
	if in.Mask != 0 {
		e.emit("ADD $%d, %s, %s", 8*g.Dummy, stateReg, tmp0)
		e.emit("VDUP %s, V%d.D2", tmp0, vectorTmp1)
		e.emitVector(bif, vectorTmp0, vectorTmp1, e.vectorReg(in.Mask))
	}
	e.emit("FMOVD F%d, %s", vectorTmp0, addressRegs[g.Slot][0])
	e.emit("VMOV V%d.D[1], %s", vectorTmp0, addressRegs[g.Slot][1])
}

// moveMnemonic returns the scalar load or store instruction for an access's element size.
func moveMnemonic(in *ir.Instr) string {
	size := in.Field.ElemSize()
	if in.Op == ir.OpScatterNarrow {
		size = int(in.Imm)
	}
	return [...]string{1: "MOVBU", 2: "MOVHU", 4: "MOVWU", 8: "MOVD"}[size]
}

// baseAndDisplacement returns a register and a displacement whose sum is the address a, ignoring
// its index.
func (e *emitter) baseAndDisplacement(a ir.Addr) (base string, displacement int) {
	switch offset := a.Offset * a.Field.ElemSize(); {
	case a.Base != 0:
		return e.scalarReg(a.Base), offset
	case a.Field == e.f.Frame.State:
		return stateReg, offset
	default:
		return frameReg, a.Field.ByteOffset + offset
	}
}

// scale returns the base-2 logarithm of f's element size.
func scale(f *ir.Field) int { return bits.TrailingZeros(uint(f.ElemSize())) }

func memoryOperand(base string, displacement int) string {
	if displacement == 0 {
		return "(" + base + ")"
	}
	return fmt.Sprintf("%d(%s)", displacement, base)
}

// addScalarIndex is like baseAndDisplacement, but includes the index of a, which must be a scalar
// or absent. It emits code that adds the base and the index into indexedReg, unless that register
// still holds their sum: consecutive accesses often have the same base and index.
func (e *emitter) addScalarIndex(a ir.Addr) (base string, displacement int) {
	base, displacement = e.baseAndDisplacement(a)
	if a.Index == 0 {
		return base, displacement
	}
	a.Offset = 0
	if a != e.indexedAddr {
		e.emit("ADD %s<<%d, %s, %s", e.scalarReg(a.Index), scale(a.Field), base, indexedReg)
		e.indexedAddr = a
	}
	return indexedReg, displacement
}

// address returns a as a memory operand. It may emit code, as addScalarIndex does.
func (e *emitter) address(a ir.Addr) string { return memoryOperand(e.addScalarIndex(a)) }

// laneAddress emits the code that computes an access's address for the given lane, and returns the
// memory operand. That code may overwrite tmp0, tmp1 and tmp2.
func (e *emitter) laneAddress(in *ir.Instr, lane int) string {
	base, displacement := tmp0, 0
	switch {
	case isGrouped(in):
		return memoryOperand(addressRegs[e.groups.Of(in).Slot][lane], 8*in.Offset)
	case in.Op == ir.OpLoad || in.Op == ir.OpStore:
		base, displacement = e.addScalarIndex(in.Addr)
		displacement += lane * in.Field.ElemSize()
	case in.Op == ir.OpScatterNarrow: // its index is a byte address
		e.emit("VMOV V%d.D[%d], %s", e.vectorReg(in.Index), lane, tmp0)
	default:
		start, offset := e.baseAndDisplacement(in.Addr)
		e.emit("VMOV V%d.D[%d], %s", e.vectorReg(in.Index), lane, tmp0)
		e.emit("ADD %s<<%d, %s, %[1]s", tmp0, scale(in.Field), start)
		displacement = offset
	}
	if in.Mask == 0 {
		return memoryOperand(base, displacement)
	}
	if e.dummy.Field == nil {
		e.dummy = e.f.Frame.Reserve(2)
	}
	// An inactive lane gets a base from which the same displacement leads to the dummy words.
	e.emit("ADD $%d, %s, %s", 8*e.dummy.Offset-displacement, stateReg, tmp2)
	e.emit("VMOV V%d.D[%d], %s", e.vectorReg(in.Mask), lane, tmp1)
	e.emit("CMP $0, %s", tmp1)
	e.emit("CSEL NE, %s, %s, %s", base, tmp2, tmp0)
	return memoryOperand(tmp0, displacement)
}
