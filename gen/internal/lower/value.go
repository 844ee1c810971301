package lower

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A value holds a tree variable in every IR form that a later statement may need. Unused forms cost
// nothing, because the IR removes dead code.
type value struct {
	ints   ir.Ints
	scalar ir.Int // set for a uniform integer
	floats ir.Floats
	mask   ir.Mask
	test   ir.Test // valid for a boolean that is uniform, or if a vector has only one lane
}

func uniformInt(x ir.Int) value { return value{scalar: x, ints: x.Splat()} }
func boolean(m ir.Mask) value   { return value{mask: m, test: m.Any()} }

// value returns the IR forms of the variable or constant v.
func (l *lowerer) value(v tree.Var) value {
	b, kind := l.b, l.f.Kind(v)
	bits, constant := l.f.Constant(v)
	switch {
	case !constant:
		if _, ok := l.values[v]; !ok { // a mutable variable, at its first mention
			l.values[v] = l.variable()
		}
		x := l.values[v]
		if l.cold && kind == tree.Int && l.f.Uniform(v) && !l.f.IsMutable(v) {
			x.ints = x.scalar.Splat() // broadcast here, so that hot code need not keep the vector form
		}
		return x
	case kind == tree.Int:
		return value{ints: b.Ints(int64(bits)), scalar: b.Int(int64(bits))}
	case kind == tree.Float:
		return value{floats: b.Floats(math.Float64frombits(bits))}
	case bits != 0:
		return boolean(b.AllLanes())
	}
	return boolean(b.NoLanes())
}

// simple emits a statement that has no body and does not jump. rest is the remainder of its list.
func (l *lowerer) simple(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	switch {
	case s.Op == tree.OpStore:
		l.store(s, rest, active)
	case s.Op == tree.OpGrow:
		l.grow(s, active)
	case s.Op == tree.OpRefill:
		l.refill(s, active)
	case s.Op == tree.OpCall:
		l.call(s, active)
	case s.Op == tree.OpReturn:
		l.returnFrom(s)
	case s.Op == tree.OpLoad:
		l.load(s, rest, active)
	case l.f.IsMutable(s.Dst) && l.masked(s):
		l.maskedAssign(s.Dst, s.A, active)
	case l.f.IsMutable(s.Dst):
		l.assign(s.Dst, s.A)
	case s.Op == tree.OpCopy:
		l.values[s.Dst], l.copies[s.A] = l.copyOf(l.value(s.A), s.A), s.Dst
	default:
		if s.Op == tree.OpAdd {
			l.sums[s.Dst] = s
		}
		l.values[s.Dst] = l.compute(s, active)
	}
}

// variable returns new IR variables that can hold a value of any kind.
func (l *lowerer) variable() value {
	b := l.b
	return value{ints: ir.Like(b.Ints(0)), scalar: ir.Like(b.Int(0)), floats: ir.Like(b.Floats(0)), mask: ir.Like(b.AllLanes())}
}

// copyOf returns a copy of the present contents of x. The kind and uniformity of v determine which form
// is copied.
func (l *lowerer) copyOf(x value, v tree.Var) value {
	switch {
	case l.f.Kind(v) == tree.Float:
		return value{floats: ir.Var(x.floats)}
	case l.f.Kind(v) == tree.Bool:
		return boolean(ir.Var(x.mask))
	case l.f.Uniform(v):
		return uniformInt(ir.Var(x.scalar))
	default:
		return value{ints: ir.Var(x.ints)}
	}
}

// assign assigns src to the mutable variable dst in all lanes, active or not.
func (l *lowerer) assign(dst, src tree.Var) {
	l.copies[dst] = src
	l.set(l.value(dst), dst, l.value(src))
}

// set assigns x to the IR variables v. The kind and uniformity of dst determine which form is assigned.
func (l *lowerer) set(v value, dst tree.Var, x value) {
	switch {
	case l.f.Kind(dst) == tree.Float:
		ir.Set(v.floats, x.floats)
	case l.f.Kind(dst) == tree.Bool:
		ir.Set(v.mask, x.mask)
	case l.f.Uniform(dst):
		ir.Set(v.scalar, x.scalar)
	default:
		ir.Set(v.ints, x.ints)
	}
}

// maskedAssign assigns src to the mutable variable dst in the active lanes only.
func (l *lowerer) maskedAssign(dst, src tree.Var, active ir.Mask) {
	defer delete(l.copies, dst)
	switch v, x := l.value(dst), l.value(src); l.f.Kind(dst) {
	case tree.Float:
		ir.Set(v.floats, ir.Select(active, x.floats, v.floats))
	case tree.Bool:
		switch src {
		case l.f.Bool(true):
			ir.Set(v.mask, v.mask.Or(active))
		case l.f.Bool(false):
			ir.Set(v.mask, v.mask.AndNot(active))
		default:
			ir.Set(v.mask, selectMask(active, x.mask, v.mask))
		}
	default:
		if sum := l.sums[src]; sum != nil && l.copies[dst] == sum.A {
			ir.Set(v.ints, v.ints.AddMasked(active, l.value(sum.B).ints))
		} else {
			ir.Set(v.ints, ir.Select(active, x.ints, v.ints))
		}
	}
}

func selectMask(m, yes, no ir.Mask) ir.Mask { return yes.And(m).Or(no.AndNot(m)) }
