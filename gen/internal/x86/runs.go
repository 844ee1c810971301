package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/runs"
)

const openRuns = 4

// holders keep the addresses of a run's first lanes.
var holders = []reg.Physical{reg.R12, reg.R13, reg.R14, reg.R15}

// runState is what an emitter knows of runs.
type runState struct {
	runs   *runs.Table
	held   *runs.Run // the one whose addresses are in the holders
	staged ir.Addr   // the addresses of each open run

	unwritten, unread ir.Addr // the addresses of the shared spare words, in every lane
}

// inRun reports whether an instruction goes lane by lane through the Heap. AVX-512
// has its own instructions for a single word that is no part of a record.
func (e *emitter) inRun(in *ir.Instr) bool {
	return in.Words() > 0 && in.Field.Type == ir.Heap && (!e.avx512 || in.Words() > 1 || in.Record != 0)
}

// locateSpares runs at each call, since Go may have moved the frame.
func (e *emitter) locateSpares() {
	fr, width := e.f.Frame, e.f.Target.Width
	locate := func(word int) ir.Addr {
		t, _ := e.temporaries()
		vector := fr.Reserve(width)
		e.do(x86.LEAQ(e.address(ir.Addr{Field: fr.State, Offset: word}), scratch))
		e.splat(scratch, t)
		e.do(x86.VMOVUPD(t, e.address(vector)))
		return vector
	}
	e.staged, e.unwritten, e.unread = fr.Reserve(openRuns*width), locate(e.runs.Unwritten), locate(e.runs.Unread)
}

// loadSpare sets t to the address that a run's inactive lanes get.
func (e *emitter) loadSpare(r *runs.Run, t reg.Register) {
	switch r.Spare {
	case e.runs.Unwritten:
		e.do(x86.VMOVUPD(e.address(e.unwritten), t))
	case e.runs.Unread:
		e.do(x86.VMOVUPD(e.address(e.unread), t))
	default:
		e.do(x86.VPBROADCASTQ(e.constants.words(8*int64(r.Spare-e.runs.Unwritten)), t))
		e.do(x86.VPADDQ(e.address(e.unwritten), t, t))
	}
}

// stage works out the addresses of a run at its first access.
func (e *emitter) stage(in *ir.Instr, r *runs.Run) {
	const toBytes = operand.U8(3)
	t, addresses := e.temporaries()
	switch index := e.reg(in.Index); {
	case in.Mask == 0:
		e.do(x86.VPSLLQ(toBytes, index, addresses))
	case e.avx512:
		e.loadSpare(r, addresses)
		e.do(x86.VPSLLQ(toBytes, index, e.reg(in.Mask), addresses))
	default:
		e.loadSpare(r, t)
		e.do(x86.VPSLLQ(toBytes, index, addresses))
		e.blend(e.reg(in.Mask), addresses, t, addresses)
	}
	if r.Resumed {
		e.do(x86.VMOVUPD(ymm(addresses), e.slotOf(r, 0)))
	}
	if e.avx512 {
		e.do(x86.VEXTRACTF64X4(operand.U8(1), addresses, e.slotOf(r, len(holders))))
	}
	// The first lanes go through registers, since Zen is slow to pass a vector through memory to them.
	e.do(x86.VEXTRACTF128(operand.U8(1), ymm(addresses), xmm(t)))
	for i, half := range []reg.Register{xmm(addresses), xmm(t)} {
		e.do(x86.VMOVQ(half, holders[2*i]))
		e.do(x86.VPEXTRQ(operand.U8(1), half, holders[2*i+1]))
	}
}

// hold makes the addresses of an access ready for [emitter.inPlace].
func (e *emitter) hold(in *ir.Instr) {
	r := e.runs.Of(in)
	if runs.Starts(in) {
		e.stage(in, r)
	} else if e.held != r {
		for lane, holder := range holders {
			e.do(x86.MOVQ(e.slotOf(r, lane), holder))
		}
	}
	e.held = r
}

func (e *emitter) slotOf(r *runs.Run, lane int) operand.Mem {
	return e.address(e.staged).Offset(8 * (r.Slot*e.f.Target.Width + lane))
}

// inPlace returns a lane's word.
func (e *emitter) inPlace(in *ir.Instr, lane int) operand.Mem {
	if lane < len(holders) {
		return operand.Mem{Base: holders[lane], Disp: 8 * in.Offset}
	}
	e.do(x86.MOVQ(e.slotOf(e.held, lane), scratch))
	return operand.Mem{Base: scratch, Disp: 8 * in.Offset}
}
