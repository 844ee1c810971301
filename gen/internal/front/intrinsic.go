package front

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// Package internal/intrinsic says what these functions mean.
const intrinsicPackage = "github.com/lockstep/lockstep/internal/intrinsic"

// Features are the parts of the event list that a model's kernels leave out unless it uses them.
type Features struct {
	Ranks   bool // intrinsic.GiveRank and Ranked
	Cancels bool // intrinsic.MarkCancel and Cancels
}

// Union returns the features that are in either set.
func (f Features) Union(other Features) Features {
	return Features{f.Ranks || other.Ranks, f.Cancels || other.Cancels}
}

func (t *translator) ownIntrinsic(e *ast.CallExpr, name string) []value {
	arguments := t.arguments(e, nil)
	switch name {
	case "Seldom", "OutOfLine":
		return []value{arguments[0].value}
	case "Borrow":
		return []value{t.integer(t.compute(tree.Int, tree.Stmt{Op: tree.OpBorrow, A: arguments[0].scalar}))}
	case "Ranked":
		return []value{{typ: types.Typ[types.Bool], scalar: t.f.Bool(t.Features.Ranks)}}
	case "Cancels":
		return []value{{typ: types.Typ[types.Bool], scalar: t.f.Bool(t.Features.Cancels)}}
	case "Halted", "OutsideKernel":
		return []value{{typ: types.Typ[types.Bool], scalar: t.f.Bool(false)}}
	case "GiveRank":
		t.kernel.Features.Ranks = true
	case "MarkCancel":
		t.kernel.Features.Cancels = true
	case "Grow":
		slice := t.dereference(e, arguments[0].value)
		t.inEach(slice, func(l location) { t.grow(l, sizeOf(elementOf(slice.typ)), arguments[1].scalar) })
	default:
		panic("front: no intrinsic is named " + name)
	}
	return nil
}

// isCallOf reports whether an expression is a call of an intrinsic.
func (t *translator) isCallOf(e ast.Expr, name string) bool {
	call, ok := e.(*ast.CallExpr)
	if !ok {
		return false
	}
	callee := typeutil.StaticCallee(t.info(), call)
	return callee != nil && callee.FullName() == intrinsicPackage+"."+name
}

// placementOf returns where the body of an if with a condition goes.
func (t *translator) placementOf(condition ast.Expr) tree.Placement {
	switch {
	case t.isCallOf(condition, "Seldom"):
		return tree.Seldom
	case t.isCallOf(condition, "OutOfLine"):
		return tree.OutOfLine
	}
	return tree.InLine
}

// staysInMemory reports whether a type is a struct that starts with an InMemory.
func staysInMemory(typ types.Type) bool {
	s, ok := typ.Underlying().(*types.Struct)
	return ok && s.NumFields() > 0 && s.Field(0).Type().String() == intrinsicPackage+".InMemory"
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
