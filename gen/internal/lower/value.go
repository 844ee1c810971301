package lower

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A value holds a tree variable in every IR form that a later statement may need. Only the forms of the
// variable's kind are valid: ints and scalar for an Int, floats for a Float, and mask and test for a Bool. A
// mutable variable has just the one form that [lowerer.set] assigns. Unused forms cost nothing, because the IR
// removes dead code.
type value struct {
	ints   ir.Ints
	scalar ir.Int // set for a uniform integer
	floats ir.Floats
	mask   ir.Mask
	test   ir.Test // valid for a boolean that is uniform, or if a vector has only one lane
	isAny  bool    // it is the integer result of an Any, and test says whether that is 1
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
			l.values[v] = l.newVariable()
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
	case s.Op == tree.OpCopy: // a read of a mutable variable, which may change while s.Dst is in use
		l.values[s.Dst], l.sameValue[s.A] = l.copyOf(l.value(s.A), s.A), s.Dst
	default:
		l.definitions[s.Dst] = s
		l.values[s.Dst] = l.compute(s, active)
	}
}

// newVariable returns new IR variables that can hold a value of any kind.
func (l *lowerer) newVariable() value {
	b := l.b
	return value{ints: ir.Like(b.Ints(0)), scalar: ir.Like(b.Int(0)), floats: ir.Like(b.Floats(0)), mask: ir.Like(b.AllLanes())}
}

// copyOf emits a copy of src into a new IR variable, and returns the copy. Only one form is copied: the one
// that suits the kind and uniformity of like.
func (l *lowerer) copyOf(src value, like tree.Var) value {
	switch {
	case l.f.Kind(like) == tree.Float:
		return value{floats: ir.Var(src.floats)}
	case l.f.Kind(like) == tree.Bool:
		return boolean(ir.Var(src.mask))
	case l.f.Uniform(like):
		return uniformInt(ir.Var(src.scalar))
	default:
		return value{ints: ir.Var(src.ints)}
	}
}

// assign assigns src to the mutable variable dst in all lanes, active or not.
func (l *lowerer) assign(dst, src tree.Var) {
	l.sameValue[dst] = src
	l.set(l.value(dst), l.value(src), dst)
}

// set emits dst = src, where dst comes from newVariable. Only one form is assigned: the one that suits the
// kind and uniformity of like.
func (l *lowerer) set(dst, src value, like tree.Var) {
	switch {
	case l.f.Kind(like) == tree.Float:
		ir.Set(dst.floats, src.floats)
	case l.f.Kind(like) == tree.Bool:
		ir.Set(dst.mask, src.mask)
	case l.f.Uniform(like):
		ir.Set(dst.scalar, src.scalar)
	default:
		ir.Set(dst.ints, src.ints)
	}
}

// maskedAssign assigns src to the mutable variable dst in the active lanes only.
func (l *lowerer) maskedAssign(dst, src tree.Var, active ir.Mask) {
	defer delete(l.sameValue, dst)
	switch to, from := l.value(dst), l.value(src); l.f.Kind(dst) {
	case tree.Float:
		ir.Set(to.floats, ir.Select(active, from.floats, to.floats))
	case tree.Bool:
		switch src {
		case l.f.Bool(true):
			ir.Set(to.mask, to.mask.Or(active))
		case l.f.Bool(false):
			ir.Set(to.mask, to.mask.AndNot(active))
		default:
			ir.Set(to.mask, selectMask(active, from.mask, to.mask))
		}
	default:
		if sum := l.definitions[src]; sum != nil && sum.Op == tree.OpAdd && l.sameValue[dst] == sum.A { // dst = dst + sum.B
			ir.Set(to.ints, to.ints.AddMasked(active, l.value(sum.B).ints))
		} else {
			ir.Set(to.ints, ir.Select(active, from.ints, to.ints))
		}
	}
}

func selectMask(m, yes, no ir.Mask) ir.Mask { return yes.And(m).Or(no.AndNot(m)) }
