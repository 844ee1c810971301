package opt

import "github.com/lockstep/lockstep/gen/internal/tree"

// carriers holds the carriers of some temporaries. A carrier is a mutable variable that takes a temporary's value
// to a use outside its scope.
type carriers map[tree.Var]tree.Var

// of returns the carrier of v, which it creates if necessary. A mutable variable is its own carrier.
func (c carriers) of(f *tree.Func, v tree.Var) tree.Var {
	if f.IsMutable(v) {
		return v
	}
	if c[v] == 0 {
		c[v] = f.Mutable(f.Kind(v))
	}
	return c[v]
}

// read adds a read of the carrier of v, and returns the result. def is the assignment of v, or nil.
func (c carriers) read(b *builder, v tree.Var, def *tree.Stmt) tree.Var {
	x := b.Get(c.of(b.Func, v))
	if def != nil && def.Op == tree.OpRecord { // keep the assertion that all words of the element exist
		x = b.Compute(tree.Int, tree.Stmt{Op: tree.OpRecord, A: x, Imm: def.Imm})
	}
	return x
}

// fill returns list with a copy to the carrier after the assignment of each temporary that has one.
func (c carriers) fill(f *tree.Func, list []*tree.Stmt) []*tree.Stmt {
	return rewrite(f, list, func(b *builder, s *tree.Stmt) bool {
		b.Add(s) // s is added again and its original removed, so that the copies come after it
		for v := range s.Defs() {
			if carrier := c[*v]; carrier != 0 {
				b.Set(carrier, *v)
			}
		}
		return true
	})
}
