package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// repairScopes restores the rule that a temporary is used only in the rest of the list that assigns it,
// after a pass has restructured control flow. The pass must have kept the order in which each lane runs its
// statements. A temporary that is now used outside its scope is copied to a mutable variable, its carrier,
// and read back at each such use. It ends with [initializeUnset], for the carriers and for the pass's own
// variables.
func repairScopes(f *tree.Func) {
	r := &scopeRepair{Func: f, defs: definitions(f), hidden: make([]bool, f.NumVars()), carriers: carriers{}}
	for body := range f.Bodies() {
		*body = r.carriers.fill(f, r.list(*body))
	}
	initializeUnset(f)
}

type scopeRepair struct {
	*tree.Func
	defs     []*tree.Stmt
	hidden   []bool // by Var: the temporary's scope has ended
	carriers carriers
}

// list returns list with each use of a temporary outside its scope replaced by a read of the carrier.
func (r *scopeRepair) list(list []*tree.Stmt) []*tree.Stmt {
	b := newBuilder(r.Func, nil)
	for _, s := range list {
		b.Site = s.Site
		for v := range s.Uses() {
			if r.hidden[*v] {
				*v = r.carriers.read(b, *v, r.defs[*v])
			}
		}
		s.Body, s.Else = r.list(s.Body), r.list(s.Else)
		b.Add(s)
	}
	for _, s := range list {
		for v := range s.Defs() {
			r.hidden[*v] = r.IsTemporary(*v)
		}
	}
	return b.Code
}

// initializeUnset assigns zero to each mutable variable that, on some path, is read before it is
// assigned. No lane really takes such a path, but without the assignment the variable would be live all
// along it, and every assignment to it would need a mask. The zero goes into the innermost list that
// contains all uses of the variable.
func initializeUnset(f *tree.Func) {
	live := f.Liveness(nil)
	var order []tree.Var
	commonLists := map[tree.Var][]*[]*tree.Stmt{} // by variable: the lists that hold every mention of it, outermost first
	var visit func(enclosing []*[]*tree.Stmt)
	visit = func(enclosing []*[]*tree.Stmt) {
		for _, s := range *enclosing[len(enclosing)-1] {
			for _, v := range [...]tree.Var{s.Dst, s.A} {
				if !f.IsMutable(v) || !live.MayBeUnset(v) {
					continue
				}
				if commonLists[v] == nil {
					order, commonLists[v] = append(order, v), slices.Clone(enclosing)
				}
				shared := 0
				for shared < min(len(enclosing), len(commonLists[v])) && enclosing[shared] == commonLists[v][shared] {
					shared++
				}
				commonLists[v] = commonLists[v][:shared]
			}
			if s.Op.IsCompound() {
				visit(append(enclosing, &s.Body))
				visit(append(enclosing, &s.Else))
			}
		}
	}
	for body := range f.Bodies() {
		visit([]*[]*tree.Stmt{body})
	}
	for _, v := range order {
		list := commonLists[v][len(commonLists[v])-1]
		first := slices.IndexFunc(*list, func(s *tree.Stmt) bool { return mentions(s, v) })
		*list = slices.Insert(*list, first, &tree.Stmt{Op: tree.OpCopy, Dst: v, A: f.Const(f.Kind(v), 0), Site: (*list)[first].Site})
	}
}

// mentions reports whether outer, or a statement nested in it, reads or assigns the variable mutable.
func mentions(outer *tree.Stmt, mutable tree.Var) bool {
	for s := range tree.All([]*tree.Stmt{outer}) {
		if s.Dst == mutable || s.A == mutable {
			return true
		}
	}
	return false
}
