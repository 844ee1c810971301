package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// removeDeadCode removes the statements that contribute to no side effect, and the routines that are
// never called.
func removeDeadCode(f *tree.Func) { keepUseful(f, f.Liveness(nil)) }

// keepUseful removes the statements that live does not mark as useful, and the routines that are then
// never called.
func keepUseful(f *tree.Func, live *tree.Liveness) {
	var filter func([]*tree.Stmt) []*tree.Stmt
	filter = func(list []*tree.Stmt) []*tree.Stmt {
		list = slices.DeleteFunc(list, func(s *tree.Stmt) bool { return !live.Useful(s) })
		for _, s := range list {
			s.Body, s.Else = filter(s.Body), filter(s.Else)
		}
		return list
	}
	for body := range f.Bodies() {
		*body = filter(*body)
	}
	f.FindRoutines()
}

// removeUnreadStores removes the stores to fields that no Go code reads, unless a kernel loads such a
// field and the value contributes to a side effect. This removes the updates of statistics from which
// no metric is computed.
func removeUnreadStores(funcs []*tree.Func) {
	needed := map[*tree.Field]bool{} // the Unread fields that a kernel has a use for
	isDead := func(store *tree.Stmt) bool {
		return store.Fields != nil && !slices.ContainsFunc(store.Fields, func(f *tree.Field) bool { return !f.Unread || needed[f] })
	}
	live := make([]*tree.Liveness, len(funcs))
	// A field that is needed makes its stores useful, and those may need more fields.
	for known := -1; known != len(needed); {
		known = len(needed)
		for i, f := range funcs {
			live[i] = f.Liveness(isDead)
			for s := range f.Statements() {
				for _, field := range s.Fields {
					if s.Op == tree.OpLoad && field.Unread && live[i].Useful(s) {
						needed[field] = true
					}
				}
			}
		}
	}
	for i, f := range funcs {
		keepUseful(f, live[i])
	}
}

// removeOverwrittenStores removes each store of a whole word that is stored again later in the same list,
// provided that nothing in between may read the word, or is a Leave or an External. A Panic in between does
// not keep the first store.
func removeOverwrittenStores(f *tree.Func) {
	e := effectCache{}
	var visit func([]*tree.Stmt) []*tree.Stmt
	visit = func(list []*tree.Stmt) []*tree.Stmt {
		var later []*tree.Stmt // the stores after s that are certain to run before their words are read
		for i, s := range slices.Backward(list) {
			if s.Op == tree.OpStore && s.Size == 8 {
				if slices.ContainsFunc(later, func(l *tree.Stmt) bool { return l.A == s.A && l.Imm == s.Imm && l.Region == s.Region }) {
					list[i] = nil
				} else {
					later = append(later, s)
				}
				continue
			}
			s.Body, s.Else = visit(s.Body), visit(s.Else)
			for inner := range tree.All(list[i : i+1]) {
				later = slices.DeleteFunc(later, func(l *tree.Stmt) bool {
					return inner.Op == tree.OpLeave || inner.Op == tree.OpExternal || inner.Op != tree.OpStore && e.touches(inner, l)
				})
			}
		}
		return slices.DeleteFunc(list, func(s *tree.Stmt) bool { return s == nil })
	}
	for body := range f.Bodies() {
		*body = visit(*body)
	}
}
