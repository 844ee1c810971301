package tree

import (
	"slices"

	"golang.org/x/tools/container/intsets"
)

// liveness has the variables whose values a lane will still need, at the points
// where lanes can wait for each other.
type liveness struct {
	before, beforeElse, after map[*Stmt]*intsets.Sparse // for Blocks, Ifs and Loops
	useful                    map[*Stmt]bool
	changed                   bool
}

func (f *Func) liveness() *liveness {
	l := &liveness{
		before: map[*Stmt]*intsets.Sparse{}, beforeElse: map[*Stmt]*intsets.Sparse{}, after: map[*Stmt]*intsets.Sparse{},
		useful: map[*Stmt]bool{}, changed: true,
	}
	for l.changed {
		l.changed = false
		l.list(f.Body, new(intsets.Sparse))
	}
	return l
}

func setOf(sets map[*Stmt]*intsets.Sparse, s *Stmt) *intsets.Sparse {
	if sets[s] == nil {
		sets[s] = new(intsets.Sparse)
	}
	return sets[s]
}

// list takes live from the end of a list to its start, and reports whether any
// of the statements is useful.
func (l *liveness) list(list []*Stmt, live *intsets.Sparse) (useful bool) {
	for _, s := range slices.Backward(list) {
		if !l.statement(s, live) {
			continue
		}
		l.useful[s], useful = true, true
		for v := range s.uses() {
			live.Insert(int(*v))
		}
	}
	return useful
}

func (l *liveness) statement(s *Stmt, live *intsets.Sparse) (useful bool) {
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
	case OpLeave:
		live.Copy(l.after[s.Target])
	case OpFail:
		live.Clear()
	case OpTake:
		live.Remove(int(s.Dst))
	case OpStore, OpGrow, OpTurn:
	default:
		return live.Remove(int(s.Dst))
	}
	return true
}

// dropDead drops the statements that lead to no effect.
func (f *Func) dropDead() {
	useful := f.liveness().useful
	var filter func([]*Stmt) []*Stmt
	filter = func(list []*Stmt) []*Stmt {
		list = slices.DeleteFunc(list, func(s *Stmt) bool { return !useful[s] })
		for _, s := range list {
			s.Body, s.Else = filter(s.Body), filter(s.Else)
		}
		return list
	}
	f.Body = filter(f.Body)
}
