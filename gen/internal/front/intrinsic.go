package front

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// Package internal/intrinsic says what these functions mean.
const intrinsicPackage = "github.com/lockstep/lockstep/internal/intrinsic"

func (t *translator) ownIntrinsic(e *ast.CallExpr, name string) []value {
	arguments := t.arguments(e, nil)
	switch name {
	case "Seldom":
		return []value{arguments[0].value}
	case "Borrow":
		return []value{t.integer(t.compute(tree.Int, tree.Stmt{Op: tree.OpBorrow, A: arguments[0].scalar}))}
	case "Ranked":
		return []value{{typ: types.Typ[types.Bool], scalar: t.f.Bool(t.Ranked)}}
	case "Halted":
		return []value{{typ: types.Typ[types.Bool], scalar: t.f.Bool(false)}}
	case "GiveRank":
		t.kernel.GivesRanks = true
	case "Grow":
		slice := t.dereference(e, arguments[0].value)
		t.inEach(slice, func(l location) { t.grow(l, sizeOf(elementOf(slice.typ)), arguments[1].scalar) })
	default:
		panic("front: no intrinsic is named " + name)
	}
	return nil
}

// isSeldom reports whether a condition is a call of Seldom.
func (t *translator) isSeldom(condition ast.Expr) bool {
	call, ok := condition.(*ast.CallExpr)
	if !ok {
		return false
	}
	callee := typeutil.StaticCallee(t.info(), call)
	return callee != nil && callee.FullName() == intrinsicPackage+".Seldom"
}

// grow has Go lengthen the slice at a location.
func (t *translator) grow(l location, elementSize int64, length tree.Var) {
	header := l
	if l.inReceiver {
		header = t.locationOf(l.object)
	}
	if t.kernel.Model == nil || header.object != t.self && header.object != t.owned {
		t.refuse(nil, "a line, a histogram or an event list that is not part of a marked model",
			"keep it in a field of the model, and pass a pointer to it rather than a copy")
	}
	t.add(&tree.Stmt{Op: tree.OpGrow, Region: header.region, A: t.wordOf(header), B: length, Imm: elementSize})
	if l.inReceiver {
		t.loadField(l.object)
	}
}
