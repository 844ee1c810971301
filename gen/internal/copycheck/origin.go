package copycheck

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// This file distinguishes a copy, whose original is still in use, from a value that is new or has only
// been moved.

// copiedParts returns the parts of a variable that definition fills with copies: the whole variable,
// some fields of a struct literal, or nothing. Here and below, after is the point just after the access
// that takes the value.
func (f *function) copiedParts(definition access, after point) (parts []place) {
	source := ast.Unparen(definition.source)
	literal, _ := source.(*ast.CompositeLit)
	structure, _ := definition.root.Type().Underlying().(*types.Struct)
	switch {
	case definition.ranged && f.yieldsCopies(source, after), !definition.ranged && f.isCopy(source, definition.result, after):
		return []place{definition.place}
	case definition.ranged, literal == nil, structure == nil:
		return nil
	}
	for i, element := range literal.Elts[:min(len(literal.Elts), structure.NumFields())] {
		field := structure.Field(i).Name()
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			field, element = types.ExprString(pair.Key), pair.Value
		}
		if holdsState(f.info.TypeOf(element)) && f.isCopy(element, 0, after) {
			parts = append(parts, definition.step(field, nil))
		}
	}
	return parts
}

// yieldsCopies reports whether a range loop over e gives its variables copies.
func (f *function) yieldsCopies(e ast.Expr, after point) bool {
	if literal, ok := e.(*ast.CompositeLit); ok {
		return slices.ContainsFunc(literal.Elts, func(element ast.Expr) bool { return f.isCopy(element, 0, after) })
	}
	if typ := f.info.TypeOf(e); typ != nil {
		switch typ.Underlying().(type) {
		case *types.Slice, *types.Map, *types.Pointer:
			return true
		case *types.Signature: // assume that an iterator method yields values that its receiver holds
			callee := f.calleeOf(e)
			return callee != nil && (isCollectionHelper(callee) || callee.Signature().Recv() != nil)
		case *types.Array:
			return f.isCopy(e, 0, after)
		}
	}
	return false
}

func (f *function) calleeOf(e ast.Expr) *types.Func {
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok {
		return typeutil.StaticCallee(f.info, call)
	}
	return nil
}

// isCollectionHelper reports whether f belongs to package slices or maps.
func isCollectionHelper(f *types.Func) bool {
	return f.Pkg() != nil && (f.Pkg().Path() == "slices" || f.Pkg().Path() == "maps")
}

// isCopy reports whether the value of e is also stored somewhere that is still in use at the point
// after. If e is a call, result selects one of its results. A value behind an indirection or in a
// variable that outlives f is assumed to be in use, and a function of package slices or maps to return
// copies.
func (f *function) isCopy(e ast.Expr, result int, after point) bool {
	if callee := f.calleeOf(e); callee != nil {
		return isCollectionHelper(callee) || f.functionOf(callee).returnsCopy(result)
	}
	p := f.resolve(e)
	switch {
	case result > 0:
		return false
	case slices.Contains(p.steps, indirection), p.root != nil && !f.isLocal(p.root) && !f.isResult(p.root):
		return true
	}
	return p.root != nil && (f.holdsCopy(p.root, e.Pos()) || f.flow().isUsedAfter(after, p))
}

// holdsCopy reports whether v, or a field of it, is given a copy by any definition before the source
// position before, even one that a later definition replaces.
func (f *function) holdsCopy(v *types.Var, before token.Pos) bool {
	for a, after := range f.flow().all {
		if a.kind == define && a.root == v && a.source != nil && a.source.End() <= before && len(f.copiedParts(a, after)) > 0 {
			return true
		}
	}
	return false
}

// returnsCopy reports whether the given result of f may be a copy of a value that f leaves in place. f
// may be nil.
func (f *function) returnsCopy(result int) (found bool) {
	if f == nil || f.inReturnsCopy || result >= f.signature.Results().Len() {
		return false
	}
	f.inReturnsCopy = true
	defer func() { f.inReturnsCopy = false }()
	g := f.flow()
	for a := range g.all {
		if a.kind == change && !a.isDirect() { // f may remove the value from its container, as Pop does
			return false
		}
	}
	for i, block := range g.cfg.Blocks {
		switch s, end := block.Return(), (point{i, len(g.accesses[i])}); {
		case s == nil || !block.Live:
		case len(s.Results) == 0:
			found = found || f.holdsCopy(f.signature.Results().At(result), s.Pos())
		case len(s.Results) == 1:
			found = found || f.isCopy(s.Results[0], result, end)
		case result < len(s.Results):
			found = found || f.isCopy(s.Results[result], 0, end)
		}
	}
	return found
}
