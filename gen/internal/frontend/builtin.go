package frontend

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

func (t *translator) builtin(e *ast.CallExpr, name string) []value {
	t.Sources.Assume(name)
	switch name {
	case "panic":
		t.panic(e.Args[0])
		return nil
	case "len":
		t.settle(e.Args...)
		return []value{t.integer(t.length(e.Args[0]))}
	case "min", "max":
		t.admit(e, t.typeOf(e))
		arguments := t.arguments(e, nil)
		best := arguments[0].value
		for _, next := range arguments[1:] {
			best.scalar = t.extreme(name == "max", best, next.value)
		}
		return []value{best}
	case "make", "new", "append":
		t.refuse(e, "an allocation ("+name+")", "use an array, or a slice that is sized before the call, with a count of the elements in use")
	case "copy", "clear":
		t.refuse(e, name, "write a loop over the elements")
	case "cap":
		t.refuse(e, name, "use len")
	}
	t.refuse(e, "the built-in function "+name, "call it outside the marked function")
	return nil
}

// length returns that of an array, a pointer to one, or a slice.
func (t *translator) length(e ast.Expr) tree.Var {
	typ := t.typeOf(e)
	t.admit(e, typ)
	switch {
	case isSlice(typ):
		return t.value(e).pointer.len
	case isPointer(typ):
		t.addType(e, elementOf(typ))
		return t.f.Int(countParts(elementOf(typ)))
	}
	return t.f.Int(countParts(typ))
}

// extreme returns min(x, y) or max(x, y).
func (t *translator) extreme(greater bool, x, y value) tree.Var {
	beats := func(x, y value) tree.Var {
		if greater {
			return t.less(y, x)
		}
		return t.less(x, y)
	}
	if kindOf(x.typ) != tree.Float {
		return t.choose(beats(x, y), x.scalar, y.scalar)
	}
	// If neither wins, the union of their bits is NaN where either is, and the
	// lesser of two zeros.
	a, b := t.recast(tree.Int, x.scalar), t.recast(tree.Int, y.scalar)
	tie := t.op(tree.OpOr, a, b)
	if greater {
		tie = t.choose(t.equal(x, y), t.op(tree.OpAnd, a, b), tie)
	}
	return t.choose(beats(x, y), x.scalar, t.choose(beats(y, x), y.scalar, t.recast(tree.Float, tie)))
}

type intrinsic func(t *translator, operands []tree.Var) tree.Var

// intrinsics are the standard functions that are one operation. The prelude has the others.
var intrinsics = map[string]intrinsic{
	"math.Float64bits":       primitive(tree.Int, tree.OpBits, 0),
	"math.Float64frombits":   primitive(tree.Float, tree.OpBits, 0),
	"math.Sqrt":              primitive(tree.Float, tree.OpSqrt, 0),
	"math.FMA":               primitive(tree.Float, tree.OpFMA, 0),
	"math.RoundToEven":       primitive(tree.Float, tree.OpRound, ir.ToEven),
	"math.Floor":             primitive(tree.Float, tree.OpRound, ir.Down),
	"math.Ceil":              primitive(tree.Float, tree.OpRound, ir.Up),
	"math.Trunc":             primitive(tree.Float, tree.OpRound, ir.ToZero),
	"math/bits.RotateLeft64": primitive(tree.Int, tree.OpRotl, 0),
}

func primitive(result tree.Kind, op tree.Op, rounding ir.Rounding) intrinsic {
	return func(t *translator, operands []tree.Var) tree.Var {
		operands = append(operands, 0, 0)
		return t.compute(result, tree.Stmt{Op: op, A: operands[0], B: operands[1], C: operands[2], Imm: int64(rounding)})
	}
}

// standIn returns the prelude's form of a standard function.
func (t *translator) standIn(e *ast.CallExpr, function *types.Func) *types.Func {
	path, name := function.Pkg().Path(), function.Name()
	own, _ := t.Program.Prelude.Types.Scope().Lookup(name).(*types.Func)
	switch {
	case own != nil && (path == "math" || path == "math/bits") && types.Identical(own.Type(), function.Type()):
		return own
	case path == "math" && slices.Contains([]string{"Log", "Exp", "Pow"}, name):
		t.refuse(e, "math."+name+", whose bits differ between CPUs", "use Lockstep's random."+name)
	case path == "math":
		t.refuse(e, "math."+name, "write it with arithmetic, math.Sqrt and Lockstep's random.Log, Exp and Pow, or look it up in a table")
	case path == "math/rand" || path == "math/rand/v2":
		t.refuse(e, "a call into "+path, "draw from a random.Stream of Lockstep's")
	}
	t.refuse(e, "a call of "+function.FullName(), "of the standard library only math and math/bits run in lanes, so call it outside the marked function")
	return nil
}
