package x86

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Unified code reaches several fields of a struct through one vector of addresses.
// Such a run of accesses moves the addresses to general registers once. It ends at
// a label or a yield, so Go never moves the frame under it.
//
// An inactive lane gets the address of spare words in the frame. A load that follows
// a store of another size waits for it, so runs that store do not share those words.

// A run is some accesses to the Heap with the same indexes and mask.
type run struct {
	index, mask ir.Value
	low, high   int // the least and the greatest word that it touches
	stores, hot bool
	resumed     bool // another run has an access between two of its own
	slot        int  // where its addresses are staged
	spare       ir.Addr
}

const (
	runWords = 32 // the most that a run may span
	openRuns = 4
)

// holders keep the addresses of a run's first lanes.
var holders = []reg.Physical{reg.R12, reg.R13, reg.R14, reg.R15}

// places is what an emitter knows of runs.
type places struct {
	runs   []*run // an access has its number in Imm, and no operand Base; only the first has Index and Mask
	staged ir.Addr
	origin ir.Addr // the address of State, in every lane
	held   *run
}

// inRun reports whether an instruction goes lane by lane through the Heap. AVX-512
// has its own instructions for single words.
func (e *emitter) inRun(in *ir.Instr) bool {
	return in.Op == ir.OpLoadLine || (in.Op == ir.OpGather || in.Op == ir.OpScatter) && in.Field.Type == ir.Heap && (!e.avx512 || wordsOf(in) == 2)
}

func wordsOf(in *ir.Instr) int {
	switch {
	case in.Op == ir.OpLoadLine:
		return ir.LineWords
	case in.Dst2 != 0 || in.B != 0:
		return 2
	}
	return 1
}

// findRuns must come before register allocation, which gives each use of a spilled
// variable another name.
func (e *emitter) findRuns() {
	var open []int
	for i := range e.f.Code {
		in := &e.f.Code[i]
		if e.inRun(in) {
			open = e.joinRun(in, open)
		}
		for _, v := range in.Defs() {
			open = slices.DeleteFunc(open, func(n int) bool { return e.runs[n].index == *v || e.runs[n].mask == *v })
		}
		if in.Op == ir.OpLabel || in.Op == ir.OpYield || in.Op == ir.OpCall {
			open = nil
		}
	}
	if e.held = nil; len(e.runs) == 0 {
		return
	}
	fr, width := e.f.Frame, e.f.Target.Width
	e.origin, e.staged = fr.Reserve(width), fr.Reserve(openRuns*width)
	unwritten, shared := fr.Reserve(runWords), fr.Reserve(runWords)
	for _, r := range e.runs {
		switch {
		case !r.stores:
			r.spare = unwritten
		case r.hot:
			r.spare = fr.Reserve(r.high - r.low + 1)
		default:
			r.spare = shared
		}
	}
}

// joinRun puts an access into an open run or a new one, and returns those that are then open.
func (e *emitter) joinRun(in *ir.Instr, open []int) []int {
	low, high := in.Offset, in.Offset+wordsOf(in)-1
	at := slices.IndexFunc(open, func(n int) bool {
		r := e.runs[n]
		return r.index == in.Index && r.mask == in.Mask && max(r.high, high)-min(r.low, low) < runWords
	})
	if at >= 0 {
		in.Index, in.Mask = 0, 0
	} else {
		slot := len(e.runs) % openRuns
		open = append(slices.DeleteFunc(open, func(n int) bool { return e.runs[n].slot == slot }), len(e.runs))
		at, e.runs = len(open)-1, append(e.runs, &run{index: in.Index, mask: in.Mask, low: low, high: high, hot: in.Weight >= 1, slot: slot})
	}
	r := e.runs[open[at]]
	r.low, r.high, r.stores = min(r.low, low), max(r.high, high), r.stores || in.Op == ir.OpScatter
	r.resumed, e.held = r.resumed || in.Index == 0 && e.held != r, r
	in.Base, in.Imm = 0, int64(open[at])
	return open
}

// noteOrigin runs at each call, since Go may have moved the frame.
func (e *emitter) noteOrigin() {
	t, _ := e.temporaries()
	e.splat(state, t)
	e.do(x86.VMOVUPD(t, e.address(e.origin)))
}

// stage works out the addresses of a run at its first access.
func (e *emitter) stage(in *ir.Instr) {
	if in.Index == 0 {
		return
	}
	r := e.runs[in.Imm]
	spare, addresses := e.temporaries()
	e.do(x86.VMOVUPD(e.file.constant(slices.Repeat([]int64{8 * int64(r.spare.Offset-r.low)}, e.f.Target.Width)...), spare))
	e.do(x86.VPADDQ(e.address(e.origin), spare, spare))
	e.do(x86.VPSLLQ(operand.U8(3), e.reg(in.Index), addresses))
	e.blend(e.reg(in.Mask), addresses, spare, addresses)
	if e.avx512 || r.resumed {
		e.stageAt(addresses, e.slotOf(r, 0))
	}
	// The first lanes go through registers, since Zen is slow to pass a vector through memory to them.
	e.do(x86.VEXTRACTF128(operand.U8(1), ymm(addresses), xmm(spare)))
	for i, half := range []reg.Register{xmm(addresses), xmm(spare)} {
		e.do(x86.VMOVQ(half, holders[2*i]))
		e.do(x86.VPEXTRQ(operand.U8(1), half, holders[2*i+1]))
	}
	e.held = r
}

// hold makes the addresses of an access ready for [emitter.inPlace].
func (e *emitter) hold(in *ir.Instr) {
	e.stage(in)
	r := e.runs[in.Imm]
	if e.held != r {
		for lane, holder := range holders {
			e.do(x86.MOVQ(e.slotOf(r, lane), holder))
		}
		e.held = r
	}
}

func (e *emitter) slotOf(r *run, lane int) operand.Mem {
	return e.address(e.staged).Offset(8 * (r.slot*e.f.Target.Width + lane))
}

// inPlace returns a lane's word.
func (e *emitter) inPlace(in *ir.Instr, lane int) operand.Mem {
	if lane < len(holders) {
		return operand.Mem{Base: holders[lane], Disp: 8 * in.Offset}
	}
	e.do(x86.MOVQ(e.slotOf(e.held, lane), scratch))
	return operand.Mem{Base: scratch, Disp: 8 * in.Offset}
}
