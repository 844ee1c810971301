package tree

import (
	"slices"

	"golang.org/x/tools/container/intsets"
)

// Liveness is the result of a backward liveness analysis. It holds the live variables at each point
// where lanes can wait for each other, and the set of useful statements, which have a side effect or
// contribute to one. An operand of a statement that is not useful does not count as live.
type Liveness struct {
	before, beforeElse, after map[*Stmt]*intsets.Sparse // the live Vars, by Block or If; a Loop has only before
	useful                    map[*Stmt]bool
	unset                     intsets.Sparse // the variables that are live on entry to the function or to a routine
	isDead                    func(store *Stmt) bool
	changed                   bool // the live set at the top of some loop has grown in this iteration
}

// Liveness computes the function's liveness. A Store counts as a side effect unless isDead, which may be
// nil, reports true for it.
func (f *Func) Liveness(isDead func(store *Stmt) bool) *Liveness {
	l := newLiveness(isDead)
	for body := range f.Bodies() {
		l.unset.UnionWith(l.liveBefore(*body, new(intsets.Sparse)))
	}
	return l
}

// LiveBefore returns the Vars that are live before list, given those that are live after it. No Leave may lead out of list.
func LiveBefore(list []*Stmt, after *intsets.Sparse) *intsets.Sparse {
	return newLiveness(nil).liveBefore(list, after)
}

func newLiveness(isDead func(store *Stmt) bool) *Liveness {
	return &Liveness{
		before: map[*Stmt]*intsets.Sparse{}, beforeElse: map[*Stmt]*intsets.Sparse{}, after: map[*Stmt]*intsets.Sparse{},
		useful: map[*Stmt]bool{}, isDead: isDead,
	}
}

// liveBefore analyzes list until its loops reach a fixed point, and returns the set at its start.
func (l *Liveness) liveBefore(list []*Stmt, after *intsets.Sparse) *intsets.Sparse {
	live := new(intsets.Sparse)
	for l.changed = true; l.changed; {
		l.changed = false
		live.Copy(after)
		l.list(list, live)
	}
	return live
}

// Useful reports whether s has a side effect, or contributes to one. Every Loop, Leave and Call is useful.
func (l *Liveness) Useful(s *Stmt) bool { return l.useful[s] }

// MayBeUnset reports whether, on some path, a useful statement reads v before any assigns it. A routine's
// parameter counts as unassigned.
func (l *Liveness) MayBeUnset(v Var) bool { return l.unset.Has(int(v)) }

// setOf returns sets[s], which it creates if it is missing.
func setOf(sets map[*Stmt]*intsets.Sparse, s *Stmt) *intsets.Sparse {
	if sets[s] == nil {
		sets[s] = new(intsets.Sparse)
	}
	return sets[s]
}

// list updates live from the set at the end of list to the set at its start. It reports whether any
// statement of the list is useful.
func (l *Liveness) list(list []*Stmt, live *intsets.Sparse) (useful bool) {
	for _, s := range slices.Backward(list) {
		if !l.statement(s, live) {
			continue
		}
		l.useful[s], useful = true, true
		for v := range s.Uses() {
			live.Insert(int(*v))
		}
	}
	return useful
}

// statement updates live from the set after s to the set before s, except that the caller adds the
// operands of s itself. It reports whether s is useful.
func (l *Liveness) statement(s *Stmt, live *intsets.Sparse) (useful bool) {
	switch s.Op {
	case OpBlock:
		setOf(l.after, s).Copy(live)
		useful = l.list(s.Body, live)
		setOf(l.before, s).Copy(live)
		return useful
	case OpIf:
		setOf(l.after, s).Copy(live)
		otherwise := setOf(l.beforeElse, s)
		otherwise.Copy(live)
		inBody, inElse := l.list(s.Body, live), l.list(s.Else, otherwise)
		live.UnionWith(otherwise)
		setOf(l.before, s).Copy(live)
		return inBody || inElse
	case OpLoop:
		top := setOf(l.before, s)
		live.Copy(top)
		l.list(s.Body, live)
		if !live.Equals(top) {
			top.Copy(live)
			l.changed = true
		}
		return true
	case OpLeave:
		live.Copy(l.after[s.Target])
		return true
	case OpPanic:
		live.Clear()
		return true
	case OpStore:
		return l.isDead == nil || !l.isDead(s)
	}
	for v := range s.Defs() {
		useful = live.Remove(int(*v)) || useful
	}
	return useful || !s.Op.Pure()
}
