package tree

import (
	"slices"

	"golang.org/x/tools/container/intsets"
)

// Liveness has the variables whose values a lane will still need, at the points
// where lanes can wait for each other, and the statements that lead to an effect.
type Liveness struct {
	before, beforeElse, after map[*Stmt]*intsets.Sparse // for Blocks, Ifs and Loops
	useful                    map[*Stmt]bool
	unset                     intsets.Sparse
	isDead                    func(store *Stmt) bool
	changed                   bool
}

// Liveness analyzes the function. A Store is an effect unless isDead, which may be nil, says otherwise.
func (f *Func) Liveness(isDead func(store *Stmt) bool) *Liveness {
	l := &Liveness{
		before: map[*Stmt]*intsets.Sparse{}, beforeElse: map[*Stmt]*intsets.Sparse{}, after: map[*Stmt]*intsets.Sparse{},
		useful: map[*Stmt]bool{}, isDead: isDead,
	}
	for body := range f.Bodies() {
		var live intsets.Sparse
		for l.changed = true; l.changed; {
			l.changed = false
			live.Clear()
			l.list(*body, &live)
		}
		l.unset.UnionWith(&live)
	}
	return l
}

// Useful reports whether a statement is an effect, or leads to one.
func (l *Liveness) Useful(s *Stmt) bool { return l.useful[s] }

// MayBeUnset reports whether some path reads v before it sets it.
func (l *Liveness) MayBeUnset(v Var) bool { return l.unset.Has(int(v)) }

func setOf(sets map[*Stmt]*intsets.Sparse, s *Stmt) *intsets.Sparse {
	if sets[s] == nil {
		sets[s] = new(intsets.Sparse)
	}
	return sets[s]
}

// list takes live from the end of a list to its start, and reports whether any
// of the statements is useful.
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
	case OpFail:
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
