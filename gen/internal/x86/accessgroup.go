package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/accessgroup"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// maxOpenGroups is how many access groups can have their addresses saved in the frame at once. An
// access group is a series of gathers and scatters that share their lanes' addresses. Its inactive
// lanes point to dummy words in the frame. See package accessgroup.
const maxOpenGroups = 4

// addressRegs hold the addresses of the first four lanes of the current access group.
var addressRegs = []reg.Physical{reg.R12, reg.R13, reg.R14, reg.R15}

// groupState is the emitter's state for access groups.
type groupState struct {
	groups         *accessgroup.Table // nil if the kernel has none
	current        *accessgroup.Group // the group whose addresses are in addressRegs
	savedAddresses ir.Addr            // a vector of addresses in the frame for each open group

	loadDummy, storeDummy ir.Addr // vectors in the frame with the address of a shared dummy area in every lane
}

// isGrouped reports whether an instruction accesses whole words of [ir.Heap] lane by lane, and so
// belongs to an access group. An OpScatterNarrow never does. AVX-512 uses its gather and scatter
// instead for a single word, unless the access comes from [ir.Memory.GatherWords] or
// [ir.Memory.ScatterWords].
func (e *emitter) isGrouped(in *ir.Instr) bool {
	return in.WordsPerLane() > 0 && in.Field.Type == ir.Heap && (!e.avx512 || in.WordsPerLane() > 1 || in.RecordCall != 0)
}

// computeDummyAddresses emits the part of the prologue that fills e.loadDummy and e.storeDummy.
// That code runs on every call of the kernel, since Go may have moved the frame. The function also
// reserves e.savedAddresses.
func (e *emitter) computeDummyAddresses() {
	fr, width := e.f.Frame, e.f.Target.Width
	// locate emits code that fills a new vector in the frame with the address of the given word of
	// State, and returns where that vector is.
	locate := func(word int) ir.Addr {
		t, _ := e.temporaries()
		vector := fr.Reserve(width)
		e.emit(x86.LEAQ(e.address(ir.Addr{Field: fr.State, Offset: word}), scratchReg))
		e.splat(scratchReg, t)
		e.emit(x86.VMOVUPD(t, e.address(vector)))
		return vector
	}
	e.savedAddresses, e.loadDummy, e.storeDummy = fr.Reserve(maxOpenGroups*width), locate(e.groups.LoadDummy), locate(e.groups.StoreDummy)
}

// splatDummyAddress sets every lane of t to the address that the inactive lanes of g use.
func (e *emitter) splatDummyAddress(g *accessgroup.Group, t reg.Register) {
	switch g.Dummy {
	case e.groups.LoadDummy:
		e.emit(x86.VMOVUPD(e.address(e.loadDummy), t))
	case e.groups.StoreDummy:
		e.emit(x86.VMOVUPD(e.address(e.storeDummy), t))
	default:
		e.emit(x86.VPBROADCASTQ(e.constants.words(8*int64(g.Dummy-e.groups.LoadDummy)), t))
		e.emit(x86.VPADDQ(e.address(e.loadDummy), t, t))
	}
}

// computeAddresses computes the lanes' addresses at the first access of g. It leaves the first four
// in addressRegs, and saves in the frame those that will be reloaded.
func (e *emitter) computeAddresses(in *ir.Instr, g *accessgroup.Group) {
	const toBytes = operand.U8(3)
	t, addresses := e.temporaries()
	switch index := e.reg(in.Index); {
	case in.Mask == 0:
		e.emit(x86.VPSLLQ(toBytes, index, addresses))
	case e.avx512:
		e.splatDummyAddress(g, addresses)
		e.emit(x86.VPSLLQ(toBytes, index, e.reg(in.Mask), addresses))
	default:
		e.splatDummyAddress(g, t)
		e.emit(x86.VPSLLQ(toBytes, index, addresses))
		e.blend(e.reg(in.Mask), addresses, t, addresses)
	}
	if g.Interrupted {
		e.emit(x86.VMOVUPD(ymm(addresses), e.savedAddress(g, 0)))
	}
	if e.avx512 {
		e.emit(x86.VEXTRACTF64X4(operand.U8(1), addresses, e.savedAddress(g, len(addressRegs))))
	}
	// The first four addresses move directly between registers, since Zen is slow to forward a
	// vector store to scalar loads.
	e.emit(x86.VEXTRACTF128(operand.U8(1), ymm(addresses), xmm(t)))
	for i, half := range []reg.Register{xmm(addresses), xmm(t)} {
		e.emit(x86.VMOVQ(half, addressRegs[2*i]))
		e.emit(x86.VPEXTRQ(operand.U8(1), half, addressRegs[2*i+1]))
	}
}

// prepareAddresses makes an access's group the current one, and emits the code that fills
// addressRegs for it. It must precede [emitter.groupedAddress].
func (e *emitter) prepareAddresses(in *ir.Instr) {
	g := e.groups.Of(in)
	if accessgroup.IsFirst(in) {
		e.computeAddresses(in, g)
	} else if e.current != g {
		for lane, register := range addressRegs {
			e.emit(x86.MOVQ(e.savedAddress(g, lane), register))
		}
	}
	e.current = g
}

// savedAddress returns where the frame holds the address of one lane of g.
func (e *emitter) savedAddress(g *accessgroup.Group, lane int) operand.Mem {
	return e.address(e.savedAddresses).Offset(8 * (g.Slot*e.f.Target.Width + lane))
}

// groupedAddress returns the address that a grouped access uses for the given lane. It may emit a
// load into scratchReg, so the address is valid only until that register's next use.
func (e *emitter) groupedAddress(in *ir.Instr, lane int) operand.Mem {
	if lane < len(addressRegs) {
		return operand.Mem{Base: addressRegs[lane], Disp: 8 * in.Offset}
	}
	e.emit(x86.MOVQ(e.savedAddress(e.current, lane), scratchReg))
	return operand.Mem{Base: scratchReg, Disp: 8 * in.Offset}
}
