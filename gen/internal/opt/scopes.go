package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// repairScopes follows a change of control flow that has kept each lane's order of statements.
// It carries each temporary that is now used outside its scope in a mutable variable.
func repairScopes(f *tree.Func) {
	r := &scopeRepair{Func: f, defs: definitions(f), hidden: make([]bool, f.Vars()), carriers: map[tree.Var]tree.Var{}}
	for body := range f.Bodies() {
		*body = r.list(*body)
	}
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		b.add(s)
		for v := range s.Defs() {
			if carrier := r.carriers[*v]; carrier != 0 {
				b.set(carrier, *v)
			}
		}
		return true
	})
	initialize(f)
}

type scopeRepair struct {
	*tree.Func
	defs     []*tree.Stmt
	hidden   []bool // the temporaries whose scope has ended
	carriers map[tree.Var]tree.Var
}

func (r *scopeRepair) list(list []*tree.Stmt) []*tree.Stmt {
	b := &builder{Func: r.Func}
	for _, s := range list {
		b.site = s.Site
		for v := range s.Uses() {
			if r.hidden[*v] {
				*v = r.fetch(b, *v)
			}
		}
		s.Body, s.Else = r.list(s.Body), r.list(s.Else)
		b.add(s)
	}
	for _, s := range list {
		for v := range s.Defs() {
			r.hidden[*v] = r.IsTemporary(*v)
		}
	}
	return b.code
}

func (r *scopeRepair) fetch(b *builder, v tree.Var) tree.Var {
	if r.carriers[v] == 0 {
		r.carriers[v] = r.Mutable(r.Kind(v))
	}
	x := b.get(r.carriers[v])
	if def := r.defs[v]; def.Op == tree.OpRecord {
		x = b.compute(tree.Int, tree.Stmt{Op: tree.OpRecord, A: x, Imm: def.Imm})
	}
	return x
}

// initialize gives a first value to each mutable variable that seems to be read before it is set. No lane takes
// such a path, but the variable would stay live all along it, and every assignment would need a mask.
func initialize(f *tree.Func) {
	live := f.Liveness(nil)
	var order []tree.Var
	around := map[tree.Var][]*[]*tree.Stmt{} // the lists that hold every mention, the outermost first
	var visit func(path []*[]*tree.Stmt)
	visit = func(path []*[]*tree.Stmt) {
		for _, s := range *path[len(path)-1] {
			for _, v := range [...]tree.Var{s.Dst, s.A} {
				if !f.IsMutable(v) || !live.MayBeUnset(v) {
					continue
				}
				if around[v] == nil {
					order, around[v] = append(order, v), slices.Clone(path)
				}
				shared := 0
				for shared < min(len(path), len(around[v])) && path[shared] == around[v][shared] {
					shared++
				}
				around[v] = around[v][:shared]
			}
			if s.Op <= tree.OpIf {
				visit(append(path, &s.Body))
				visit(append(path, &s.Else))
			}
		}
	}
	for body := range f.Bodies() {
		visit([]*[]*tree.Stmt{body})
	}
	for _, v := range order {
		list := around[v][len(around[v])-1]
		first := slices.IndexFunc(*list, func(s *tree.Stmt) bool { return mentions(s, v) })
		*list = slices.Insert(*list, first, &tree.Stmt{Op: tree.OpCopy, Dst: v, A: f.Const(f.Kind(v), 0), Site: (*list)[first].Site})
	}
}

func mentions(outer *tree.Stmt, mutable tree.Var) bool {
	for s := range tree.All([]*tree.Stmt{outer}) {
		if s.Dst == mutable || s.A == mutable {
			return true
		}
	}
	return false
}
