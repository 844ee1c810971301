package frontend

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// builtin evaluates a call of the named built-in function.
func (t *translator) builtin(e *ast.CallExpr, name string) []value {
	t.Sources.AssumeNotShadowed(name)
	if !subset.AllowsBuiltin(name) {
		t.rejectBuiltin(e, name)
	}
	switch name {
	case "panic":
		t.panicCall(e.Args[0])
		return nil
	case "len":
		t.evaluateCalls(e.Args...)
		return []value{t.integer(t.length(e.Args[0]))}
	case "min", "max":
		t.requireType(e, t.typeOf(e))
		arguments := t.arguments(e, nil)
		best := arguments[0].value
		for _, next := range arguments[1:] {
			best.scalar = t.minOrMax(name == "max", best, next.value)
		}
		return []value{best}
	}
	panic("frontend: the built-in function " + name + " is in the subset, but is not implemented")
}

// rejectBuiltin rejects the call e of a built-in function that the generator does not support.
func (t *translator) rejectBuiltin(e *ast.CallExpr, name string) {
	switch name {
	case "make", "new", "append":
		t.reject(e, "an allocation ("+name+")", "use an array, or a slice that is sized before the call, with a count of the elements in use")
	case "copy", "clear":
		t.reject(e, name, "write a loop over the elements")
	case "cap":
		t.reject(e, name, "use len")
	}
	t.reject(e, "the built-in function "+name, "call it outside the marked function")
}

// length returns the length of e, which is an array, a pointer to an array, or a slice.
func (t *translator) length(e ast.Expr) tree.Var {
	typ := t.typeOf(e)
	t.requireType(e, typ)
	switch {
	case isSlice(typ):
		return t.value(e).pointer.len
	case isPointer(typ):
		t.addTypeSources(e, elementOf(typ))
		return t.f.Int(countParts(elementOf(typ)))
	}
	return t.f.Int(countParts(typ))
}

// minOrMax returns max(x, y) if isMax is set, and min(x, y) otherwise, with Go's rules for NaN and
// signed zeros.
func (t *translator) minOrMax(isMax bool, x, y value) tree.Var {
	beats := func(x, y value) tree.Var {
		if isMax {
			return t.less(y, x)
		}
		return t.less(x, y)
	}
	if kindOf(x.typ) != tree.Float {
		return t.Select(beats(x, y), x.scalar, y.scalar)
	}
	// If neither operand is less than the other, they are equal or one is NaN. The OR of their bits is
	// then a NaN if either is, and -0 if they are zeros of different signs. max needs +0 there, which the
	// AND gives.
	a, b := t.bitcast(tree.Int, x.scalar), t.bitcast(tree.Int, y.scalar)
	tie := t.Op(tree.OpOr, a, b)
	if isMax {
		tie = t.Select(t.equal(x, y), t.Op(tree.OpAnd, a, b), tie)
	}
	return t.Select(beats(x, y), x.scalar, t.Select(beats(y, x), y.scalar, t.bitcast(tree.Float, tie)))
}

// A primitiveFunc emits the operation that implements a function of the standard library.
type primitiveFunc func(t *translator, operands []tree.Var) tree.Var

// primitives holds the standard functions that translate to a single operation. Its keys are their full
// names. Package prelude has plain Go for the other supported functions.
var primitives = map[string]primitiveFunc{
	"math.Float64bits":       primitive(tree.Int, tree.OpBitcast, 0),
	"math.Float64frombits":   primitive(tree.Float, tree.OpBitcast, 0),
	"math.Sqrt":              primitive(tree.Float, tree.OpSqrt, 0),
	"math.FMA":               primitive(tree.Float, tree.OpFMA, 0),
	"math.RoundToEven":       primitive(tree.Float, tree.OpRound, ir.ToEven),
	"math.Floor":             primitive(tree.Float, tree.OpRound, ir.Down),
	"math.Ceil":              primitive(tree.Float, tree.OpRound, ir.Up),
	"math.Trunc":             primitive(tree.Float, tree.OpRound, ir.ToZero),
	"math/bits.RotateLeft64": primitive(tree.Int, tree.OpRotl, 0),
}

// primitive returns the primitiveFunc that emits op. Only OpRound uses rounding.
func primitive(result tree.Kind, op tree.Op, rounding ir.Rounding) primitiveFunc {
	return func(t *translator, operands []tree.Var) tree.Var {
		operands = append(operands, noVar, noVar)
		return t.Compute(result, tree.Stmt{Op: op, A: operands[0], B: operands[1], C: operands[2], Imm: int64(rounding)})
	}
}

// preludeFunction returns the prelude's replacement for a function of the standard library, or rejects
// the call e if there is none.
func (t *translator) preludeFunction(e ast.Expr, function *types.Func) *types.Func {
	path, name := function.Pkg().Path(), function.Name()
	replacement, _ := t.Program.Prelude.Types.Scope().Lookup(name).(*types.Func)
	switch {
	case replacement != nil && subset.AllowsStandardPackage(path) && types.Identical(replacement.Type(), function.Type()):
		return replacement
	case path == "math" && slices.Contains([]string{"Log", "Exp", "Pow"}, name):
		t.reject(e, "math."+name+", whose bits differ between CPUs", "use Lockstep's random."+name)
	case path == "math":
		t.reject(e, "math."+name, "write it with arithmetic, math.Sqrt and Lockstep's random.Log, Exp and Pow, or look it up in a table")
	case path == "math/rand" || path == "math/rand/v2":
		t.reject(e, "a call into "+path, "draw from a random.Stream of Lockstep's")
	}
	t.reject(e, "a call of "+function.FullName(), "of the standard library only math and math/bits run in lanes, so call it outside the marked function")
	return nil
}
