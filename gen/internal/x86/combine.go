package x86

import (
	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// reach is how far an instruction may move down to its one use.
const reach = 24

// A rule tries to make an instruction do the work of another, whose result it alone reads.
type rule func(in, def *ir.Instr) bool

// combine joins pairs of instructions that are one on this machine. Kernels are mostly
// bound by the slots in the CPU's front end.
func (e *emitter) combine() {
	rules := []rule{e.foldLoad}
	if e.avx512 {
		rules = []rule{e.mergeMask, e.foldLoad}
		for i := range e.f.Code {
			e.zeroMask(&e.f.Code[i])
		}
	}
	g := flow.New(e.f)
	for _, b := range g.Blocks {
		for _, apply := range rules {
			for i, live := range g.Backward(b) {
				in := &g.Code[i]
				for _, v := range [...]ir.Value{in.A, in.B, in.Index} {
					if v <= ir.InMemory || g.Kinds[v].Scalar() || live.Has(v) && !in.Writes(v) || in.Reads(v) != 1 {
						continue
					}
					if def := movableDef(g.Code[max(b.Start, i-reach):i], v); def != nil && apply(in, def) {
						*def = ir.Instr{Op: ir.OpNothing}
						break
					}
				}
			}
		}
	}
	e.f.Compact()
}

// movableDef returns the last instruction of some code that writes v, if it could as well
// come at the end and nothing reads v before that.
func movableDef(code []ir.Instr, v ir.Value) *ir.Instr {
	at := len(code) - 1
	for ; at >= 0 && !code[at].Writes(v); at-- {
		if code[at].Op == ir.OpYield || code[at].Reads(v) > 0 {
			return nil
		}
	}
	if at < 0 {
		return nil
	}
	def := &code[at]
	for i := at + 1; i < len(code); i++ {
		in := &code[i]
		if def.Field != nil && !in.Op.Pure() && in.Op != ir.OpComment && in.Op != ir.OpNothing {
			return nil // it may change the memory
		}
		for written := range in.Defs() {
			if def.Reads(*written) > 0 {
				return nil
			}
		}
	}
	return def
}

// foldLoad has an instruction read an operand from memory.
func (e *emitter) foldLoad(in, load *ir.Instr) bool {
	if load.Op != ir.OpLoad || load.Mask != 0 || load.Field.ElemSize() != 8 || in.Source != nil || !e.folds(in, load.Dst) {
		return false
	}
	for v := range in.Uses() {
		if *v == load.Dst {
			*v = ir.InMemory
		}
	}
	in.Source = new(*load)
	return true
}

// zeroMask drops the operand 0 of a select, which a zeroing mask provides.
func (e *emitter) zeroMask(in *ir.Instr) {
	if in.Op == ir.OpSelect && e.f.IsConstant(in.B, 0) {
		in.B = 0
	}
}

// mergeMask turns a select of a result into the operation under the select's mask, and an
// intersection with a comparison into the comparison under a mask.
func (e *emitter) mergeMask(in, def *ir.Instr) bool {
	masked := *def
	masked.Dst = in.Dst
	switch compares := def.Op == ir.OpCompare; {
	case def.Mask != 0:
		return false
	case in.Op == ir.OpSelect && in.A == def.Dst && arithmetic(def) != nil:
		masked.Mask, masked.D = in.Mask, in.B
	case in.Op == ir.OpAnd && compares && in.A == def.Dst:
		masked.Mask = in.B
	case in.Op == ir.OpAnd && compares:
		masked.Mask = in.A
	case in.Op == ir.OpAndNot && compares && in.B == def.Dst:
		masked.Mask, masked.Imm = in.A, 1
	default:
		return false
	}
	*in = masked
	return true
}
