package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// hoist moves what a loop does not change to before it. In a model that is all that follows from the
// parameters alone, which may differ by lane. A branch on them that only computes becomes a select and moves
// too. A check of them stays where it is, behind a scalar test of whether it can fail in any lane.
func hoist(f *tree.Func) {
	const rounds = 3 // a select is seen to be invariant once its variable has been simplified away
	for round := range rounds {
		h := &hoister{addressing: addressing{f, definitions(f)}, effects: effects{}, guards: round == rounds-1 && !f.Scalar}
		if h.guards {
			f.Analyze()
		}
		rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
			if s.Op == tree.OpLoop {
				h.loop(b, s)
			}
			return false
		})
		if h.converted {
			initialize(f)
			simplify(f)
		}
	}
	for body := range f.Bodies() {
		*body = outOfBlocks(f, *body)
	}
}

type hoister struct {
	addressing
	effects
	guards, converted bool

	// The rest is for one loop.
	preheader *builder
	written   *footprint
	changing  map[tree.Var]bool // the variables that are set in it
}

func (h *hoister) loop(preheader *builder, s *tree.Stmt) {
	h.preheader, h.written, h.changing = preheader, &h.ofList(s.Body).written, map[tree.Var]bool{}
	for inner := range tree.All(s.Body) {
		for v := range inner.Defs() {
			h.changing[*v] = true
		}
	}
	s.Body = h.list(s.Body)
}

func (h *hoister) list(list []*tree.Stmt) (kept []*tree.Stmt) {
	for _, s := range list {
		switch invariant := s.Op == tree.OpIf && !h.changing[s.A]; {
		case h.isInvariant(s, nil):
			h.preheader.add(s)
			delete(h.changing, s.Dst)
			continue
		case invariant && h.onlyComputes(s, map[tree.Var]bool{}):
			kept, h.converted = append(kept, h.list(h.convert(s))...), true
			continue
		case invariant && h.guards && s.Cold() && len(s.Else) == 0 && !h.Uniform(s.A):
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

// isInvariant reports whether a statement can run before the loop, if those that set some temporaries do.
func (h *hoister) isInvariant(s *tree.Stmt, assumed map[tree.Var]bool) bool {
	if !isHarmless(h.Func, s) && !h.loadsTable(s) || h.IsMutable(s.Dst) || s.Op == tree.OpLoad && h.written.has(s) {
		return false
	}
	for v := range s.Uses() {
		if h.changing[*v] && !assumed[*v] {
			return false
		}
	}
	return true
}

// loadsTable reports whether a statement loads a fixed word of a package-level variable or a shared argument.
func (h *hoister) loadsTable(s *tree.Stmt) bool {
	return s.Op == tree.OpLoad && s.Region.ReadOnly && h.needsNoCheck(s.Region, s.A, s.Imm, 1)
}

// onlyComputes reports whether an If does nothing but give variables values that are invariant.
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

// convert returns an If that only computes as straight code.
func (h *hoister) convert(s *tree.Stmt) []*tree.Stmt {
	b := &builder{Func: h.Func, site: s.Site}
	b.speculate(s)
	for _, s := range b.code {
		h.changing[s.Dst] = true
	}
	return b.code
}

// guard returns a cold If inside one on whether any lane could take it.
func (h *hoister) guard(s *tree.Stmt) *tree.Stmt {
	b, taken := h.preheader, s.A
	if s.Negated {
		taken = b.op(tree.OpNot, taken, 0)
	}
	some := b.equal(b.compute(tree.Int, tree.Stmt{Op: tree.OpAny, A: taken}), 1)
	return &tree.Stmt{Op: tree.OpIf, A: some, Placement: tree.Seldom, Body: []*tree.Stmt{s}, Site: s.Site}
}

// outOfBlocks moves the pure statements at the start of each Block to before it. A loop ends
// by leaving the Block around it, and what follows can then use the values of its preheader.
func outOfBlocks(f *tree.Func, list []*tree.Stmt) []*tree.Stmt {
	return rewrite(f, list, func(b *builder, s *tree.Stmt) bool {
		for s.Op == tree.OpBlock && len(s.Body) > 0 && s.Body[0].Op.Pure() {
			b.add(s.Body[0])
			s.Body = s.Body[1:]
		}
		return false
	})
}
