package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// sink moves into cold branches the values that only they need, such as those in the message of a panic.
func sink(f *tree.Func) {
	k := &sinker{Func: f, written: &effects{}.ofList(f.Body).written, defs: definitions(f), depths: make([]int, f.Vars()), stays: make([]bool, f.Vars())}
	for body := range f.Bodies() {
		k.findDepths(*body, 0)
		k.findStaying(*body, 0)
		*body = k.list(*body, 0, map[tree.Var]tree.Var{})
	}
	removeDeadCode(f)
}

type sinker struct {
	*tree.Func
	written *footprint
	defs    []*tree.Stmt
	depths  []int  // the cold branches around each temporary's statement
	stays   []bool // it is needed at its own depth
}

func bodyDepth(s *tree.Stmt, depth int) int {
	if s.Cold() {
		return depth + 1
	}
	return depth
}

func (k *sinker) findDepths(list []*tree.Stmt, depth int) {
	for _, s := range list {
		k.depths[s.Dst] = depth
		k.findDepths(s.Body, bodyDepth(s, depth))
		k.findDepths(s.Else, depth)
	}
}

// sinks reports whether a variable will be computed anew in each cold branch that needs it.
func (k *sinker) sinks(v tree.Var) bool {
	s := k.defs[v]
	if s == nil || k.stays[v] || !s.Op.Pure() {
		return false
	}
	return s.Op != tree.OpCopy && s.Op != tree.OpAny && (s.Op != tree.OpLoad || !k.written.has(s))
}

func (k *sinker) findStaying(list []*tree.Stmt, depth int) {
	for _, s := range slices.Backward(list) {
		k.findStaying(s.Else, depth)
		if k.findStaying(s.Body, bodyDepth(s, depth)); k.sinks(s.Dst) {
			continue
		}
		for v := range s.Uses() {
			k.stays[*v] = k.stays[*v] || k.depths[*v] == depth
		}
	}
}

// list takes the copies that are in scope.
func (k *sinker) list(list []*tree.Stmt, depth int, copies map[tree.Var]tree.Var) []*tree.Stmt {
	b := &builder{Func: k.Func}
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
			copies[v], made = b.compute(k.Kind(v), s), append(made, v)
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
		s.Body, s.Else = k.list(s.Body, bodyDepth(s, depth), copies), k.list(s.Else, depth, copies)
		b.add(s)
	}
	for _, v := range made {
		delete(copies, v)
	}
	return b.code
}
