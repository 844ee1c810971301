package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// sink moves the computation of values that only cold (seldom taken) branches use, such as the operands of
// a panic's message, into those branches.
func sink(f *tree.Func) {
	k := &sinker{Func: f, written: &effectCache{}.summarize(f.Body).written, defs: definitions(f), coldDepths: make([]int, f.NumVars()), stays: make([]bool, f.NumVars())}
	for body := range f.Bodies() {
		k.findColdDepths(*body, 0)
		k.findStaying(*body, 0)
		*body = k.list(*body, 0, map[tree.Var]tree.Var{})
	}
	removeDeadCode(f)
}

type sinker struct {
	*tree.Func
	written    *footprint   // the memory that the function may write
	defs       []*tree.Stmt // from [definitions]
	coldDepths []int        // by Var: the number of cold branches around the temporary's definition
	stays      []bool       // by Var: the temporary is used at the cold depth of its definition, so it cannot move
}

// bodyColdDepth returns the number of cold branches around the Body of s, given that the number around s
// is coldDepth.
func bodyColdDepth(s *tree.Stmt, coldDepth int) int {
	if s.Cold() {
		return coldDepth + 1
	}
	return coldDepth
}

// findColdDepths fills in k.coldDepths.
func (k *sinker) findColdDepths(list []*tree.Stmt, coldDepth int) {
	for _, s := range list {
		k.coldDepths[s.Dst] = coldDepth
		k.findColdDepths(s.Body, bodyColdDepth(s, coldDepth))
		k.findColdDepths(s.Else, coldDepth)
	}
}

// sinks reports whether the definition of v will be removed, and repeated in each cold branch that uses v. A
// Copy, an Any and a load of memory that the function writes stay, since they could give another value there.
func (k *sinker) sinks(v tree.Var) bool {
	s := k.defs[v]
	if s == nil || k.stays[v] || !s.Op.Pure() {
		return false
	}
	return s.Op != tree.OpCopy && s.Op != tree.OpAny && (s.Op != tree.OpLoad || !k.written.mayAlias(s))
}

// findStaying fills in k.stays. It walks backwards, so that it sees all uses of a temporary before its
// definition.
func (k *sinker) findStaying(list []*tree.Stmt, coldDepth int) {
	for _, s := range slices.Backward(list) {
		k.findStaying(s.Else, coldDepth)
		k.findStaying(s.Body, bodyColdDepth(s, coldDepth))
		if k.sinks(s.Dst) {
			continue
		}
		for v := range s.Uses() {
			k.stays[*v] = k.stays[*v] || k.coldDepths[*v] == coldDepth
		}
	}
}

// list returns list with the sinking temporaries recomputed where they are used. copies maps each such
// temporary to its recomputed copy, if one is in scope.
func (k *sinker) list(list []*tree.Stmt, coldDepth int, copies map[tree.Var]tree.Var) []*tree.Stmt {
	b := newBuilder(k.Func, nil)
	var made []tree.Var
	var fetch func(v tree.Var) tree.Var
	fetch = func(v tree.Var) tree.Var {
		if !k.sinks(v) {
			return v
		}
		if copies[v] == 0 {
			s := *k.defs[v]
			for operand := range s.Uses() {
				*operand = fetch(*operand)
			}
			copies[v], made = b.Compute(k.Kind(v), s), append(made, v)
		}
		return copies[v]
	}
	for _, s := range list {
		if k.sinks(s.Dst) {
			continue
		}
		for v := range s.Uses() {
			*v = fetch(*v)
		}
		s.Body, s.Else = k.list(s.Body, bodyColdDepth(s, coldDepth), copies), k.list(s.Else, coldDepth, copies)
		b.Add(s)
	}
	for _, v := range made {
		delete(copies, v)
	}
	return b.Code
}
