package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// hoist is loop-invariant code motion. In a model's event loop, it moves out everything that depends
// only on the model's parameters, even if those differ between lanes. It leaves alone the code that is
// cold or out of line, and the statements that are not safe to run early; see [canSpeculate].
//
// A branch on an invariant condition that only computes values is converted to selects, which then move
// too. A cold (seldom taken) branch on an invariant condition, such as a check of a parameter, stays in the
// loop. If the condition varies and there is no Else, vector code guards the branch by a uniform test, computed
// before the loop, of whether any lane could take it.
func hoist(f *tree.Func) {
	const rounds = 3 // a new select can be hoisted only in the next round, once simplify has removed its mutable variable
	for round := range rounds {
		h := &hoister{addressAnalysis: addressAnalysis{f, definitions(f)}, effectCache: effectCache{}, guards: map[*tree.Stmt]bool{}, addGuards: round == rounds-1 && !f.PureGo}
		if h.addGuards {
			f.Analyze()
		}
		rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
			if s.Op == tree.OpLoop {
				h.loop(b, s)
			}
			return false
		})
		if h.madeSelects {
			initializeUnset(f)
			simplify(f)
		}
	}
	for body := range f.Bodies() {
		*body = hoistOutOfBlocks(f, *body)
	}
}

// A hoister holds the state of one round of hoist.
type hoister struct {
	addressAnalysis
	effectCache
	addGuards   bool // this round wraps invariant cold branches in a uniform test; see guard
	madeSelects bool // an If has become selects
	// guards holds the Ifs that guard has added, and their Anys. Only the Anys can move out of further loops, where more lanes may be active.
	guards map[*tree.Stmt]bool

	// The remaining fields describe the current loop.
	preheader *builder          // collects the code that goes before the loop
	written   *footprint        // the memory that the loop may write
	changing  map[tree.Var]bool // the variables that the loop assigns; a temporary is deleted once it is hoisted
}

// loop moves the invariant statements of the Loop s to preheader.
func (h *hoister) loop(preheader *builder, s *tree.Stmt) {
	h.preheader, h.written, h.changing = preheader, &h.summarize(s.Body).written, map[tree.Var]bool{}
	for inner := range tree.All(s.Body) {
		for v := range inner.Defs() {
			h.changing[*v] = true
		}
	}
	s.Body = h.list(s.Body)
}

// list moves the invariant statements of list to the preheader, and returns the others.
func (h *hoister) list(list []*tree.Stmt) (kept []*tree.Stmt) {
	for _, s := range list {
		switch isInvariantIf := s.Op == tree.OpIf && !h.changing[s.A]; {
		case h.isInvariant(s, nil):
			h.preheader.Add(s)
			delete(h.changing, s.Dst)
			continue
		case isInvariantIf && h.onlyComputes(s, map[tree.Var]bool{}):
			kept, h.madeSelects = append(kept, h.list(h.toSelects(s))...), true
			continue
		case isInvariantIf && h.addGuards && s.Cold() && len(s.Else) == 0 && !h.guards[s] && !h.Uniform(s.A):
			s = h.guard(s)
		case s.Cold() || s.Placement == tree.OutOfLine:
			s.Else = h.list(s.Else)
		default:
			s.Body, s.Else = h.list(s.Body), h.list(s.Else)
		}
		kept = append(kept, s)
	}
	return kept
}

// isInvariant reports whether s can run before the loop, provided that the temporaries in assumed are
// computed there too.
func (h *hoister) isInvariant(s *tree.Stmt, assumed map[tree.Var]bool) bool {
	isGuardTest := s.Op == tree.OpAny && h.guards[s]
	if !canSpeculate(h.Func, s) && !h.loadsReadOnlyWord(s) && !isGuardTest || h.IsMutable(s.Dst) || s.Op == tree.OpLoad && h.written.mayAlias(s) {
		return false
	}
	for v := range s.Uses() {
		if h.changing[*v] && !assumed[*v] {
			return false
		}
	}
	return true
}

// loadsReadOnlyWord reports whether s loads a fixed word of a package-level variable or of an argument
// marked //lockstep:shared. Such a load is safe anywhere.
func (h *hoister) loadsReadOnlyWord(s *tree.Stmt) bool {
	return s.Op == tree.OpLoad && s.Region.ReadOnly && h.isInBounds(s.Region, s.A, s.Imm, 1)
}

// onlyComputes reports whether the If outer does nothing but assign invariant values under invariant
// conditions. It adds the temporaries that outer computes to assumed.
func (h *hoister) onlyComputes(outer *tree.Stmt, assumed map[tree.Var]bool) bool {
	for s := range tree.All(slices.Concat(outer.Body, outer.Else)) {
		switch {
		case s.Op == tree.OpIf || h.IsMutable(s.Dst):
			if h.changing[s.A] && !assumed[s.A] {
				return false
			}
		case h.isInvariant(s, assumed):
			assumed[s.Dst] = true
		default:
			return false
		}
	}
	return true
}

// toSelects returns branch-free code for the If s, for which onlyComputes must hold. It marks the variables
// that the new code assigns as changing.
func (h *hoister) toSelects(s *tree.Stmt) []*tree.Stmt {
	b := newBuilder(h.Func, s.Site)
	b.speculate(s)
	for _, s := range b.Code {
		h.changing[s.Dst] = true
	}
	return b.Code
}

// guard wraps the cold If s in a uniform If that tests whether any lane could take s. The test is
// computed in the preheader.
func (h *hoister) guard(s *tree.Stmt) *tree.Stmt {
	b, taken := h.preheader, s.A
	if s.Negated {
		taken = b.Op(tree.OpNot, taken, 0)
	}
	test := &tree.Stmt{Op: tree.OpAny, Dst: b.Temporary(tree.Int), A: taken}
	b.Add(test)
	guarded := &tree.Stmt{Op: tree.OpIf, A: b.equalConst(test.Dst, 1), Placement: tree.Seldom, Body: []*tree.Stmt{s}, Site: s.Site}
	h.guards[test], h.guards[guarded] = true, true
	return guarded
}

// hoistOutOfBlocks moves the pure statements at the start of each Block in front of the Block. A loop's
// preheader lies inside the Block that the loop leaves, so this keeps the hoisted values in scope for
// the code after the loop.
func hoistOutOfBlocks(f *tree.Func, list []*tree.Stmt) []*tree.Stmt {
	return rewrite(f, list, func(b *builder, s *tree.Stmt) bool {
		for s.Op == tree.OpBlock && len(s.Body) > 0 && s.Body[0].Op.Pure() {
			b.Add(s.Body[0])
			s.Body = s.Body[1:]
		}
		return false
	})
}
