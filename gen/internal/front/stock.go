package front

import (
	"go/ast"
	"go/types"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A model's event loop draws ahead from each stream of which it wants nothing but
// logarithms; package lower says how. Every stream that a field holds is taken for
// one at first, and the translation is repeated without those that prove otherwise.

const logUniform = "(*github.com/lockstep/lockstep/random.Stream).logUniform"

// fromStock returns the result of a call as a Take, if it can be one.
func (t *translator) fromStock(e *ast.CallExpr, function *types.Func, arguments []argument) (ln []value) {
	if function.FullName() != logUniform || t.kernel.Model == nil || t.kernel.Name() != "advance" {
		return nil
	}
	targets := arguments[0].pointer.targets
	if len(targets) != 1 || !targets[0].inReceiver || t.unstocked[targets[0].offset/8] {
		return nil
	}
	t.check(e, t.Sources.Add(function))
	take := &tree.Stmt{Op: tree.OpTake, Dst: t.f.Temporary(tree.Float), Region: t.self.region, Imm: targets[0].offset / 8}
	t.add(take)
	t.streamWords = sizeOf(targets[0].typ) / 8
	return []value{{typ: types.Typ[types.Float64], scalar: take.Dst}}
}

// unstock notes the streams that the simplified tree both takes from and reaches
// otherwise, and reports whether there are any.
func (t *translator) unstock() (some bool) {
	reached := map[int64]bool{}
	for s := range tree.All(t.f.Body) {
		if (s.Op == tree.OpLoad || s.Op == tree.OpStore) && t.self != nil && s.Region == t.self.region && s.A == 0 {
			reached[s.Imm] = true
		}
	}
	for s := range tree.All(t.f.Body) {
		for word := range t.streamWords {
			if s.Op == tree.OpTake && reached[s.Imm+word] {
				t.unstocked[s.Imm], some = true, true
			}
		}
	}
	return some
}
