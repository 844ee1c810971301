package x86

import (
	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// maxFoldDistance is how many instructions a definition may move down to merge with its only use.
const maxFoldDistance = 24

// A combineRule tries to merge def into in, the only instruction that reads def's result. It
// reports whether it has rewritten in, and the caller then deletes def.
type combineRule func(in, def *ir.Instr) bool

// combine merges pairs of IR instructions that one machine instruction can do. That matters because
// kernels are mostly limited by how many instructions the CPU can decode and issue.
func (e *emitter) combine() {
	rules := []combineRule{e.foldLoad}
	if e.avx512 {
		rules = []combineRule{e.mergeMask, e.foldLoad}
		for i := range e.f.Code {
			e.zeroMask(&e.f.Code[i])
		}
	}
	g := cfg.RenumberAndBuild(e.f)
	for _, b := range g.Blocks {
		for _, apply := range rules {
			for i, live := range g.Backward(b) {
				in := &g.Code[i]
				for _, v := range [...]ir.Value{in.A, in.B, in.Index} {
					if v <= ir.InMemory || g.Kinds[v].Scalar() || live.Has(v) && !in.Writes(v) || in.Reads(v) != 1 {
						continue
					}
					if def := movableDef(g.Code[max(b.Start, i-maxFoldDistance):i], v); def != nil && apply(in, def) {
						*def = ir.Instr{Op: ir.OpNop}
						break
					}
				}
			}
		}
	}
	e.f.RemoveNops()
}

// movableDef returns the last instruction in code that writes v, if it can be moved to the end of
// code and nothing reads v before then. Otherwise it returns nil.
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
		if def.Field != nil && !in.Op.Pure() && in.Op != ir.OpComment && in.Op != ir.OpNop {
			return nil // this instruction may change the memory that def reads
		}
		for written := range in.Defs() {
			if def.Reads(*written) > 0 {
				return nil
			}
		}
	}
	return def
}

// foldLoad is the combineRule that turns a load into a memory operand.
func (e *emitter) foldLoad(in, load *ir.Instr) bool {
	if load.Op != ir.OpLoad || load.Mask != 0 || load.Field.ElemSize() != 8 || in.Folded != nil || !e.canFold(in, load.Dst) {
		return false
	}
	for v := range in.Uses() {
		if *v == load.Dst {
			*v = ir.InMemory
		}
	}
	in.Folded = new(*load)
	return true
}

// zeroMask removes the operand B from a select if B is the constant 0, since zero-masking provides
// that.
func (e *emitter) zeroMask(in *ir.Instr) {
	if in.Op == ir.OpSelect && e.f.IsConstant(in.B, 0) {
		in.B = 0
	}
}

// mergeMask is the combineRule for AVX-512's masking. An operation followed by a select becomes a
// masked operation, and a comparison followed by an And or AndNot becomes a masked comparison.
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
		masked.Mask, masked.Imm = in.A, 1 // an Imm of 1 negates the comparison
	default:
		return false
	}
	*in = masked
	return true
}
