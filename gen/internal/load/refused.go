package load

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// This file has a quick test for functions that the front end would refuse.

func isOpaque(typ types.Type) bool {
	if _, isParameter := types.Unalias(typ).(*types.TypeParam); isParameter {
		return false
	}
	switch u := typ.Underlying().(type) {
	case *types.Interface, *types.Map, *types.Chan, *types.Signature:
		return true
	case *types.Basic:
		return u.Info()&types.IsString != 0
	}
	return false
}

// isRefused reports whether a function is sure to be outside the subset. It knows only the
// commonest reasons. To miss one costs no more than a file that is embedded in vain.
func (r *readable) isRefused(function *types.Func) bool {
	if refused, known := r.refused[function]; known {
		return refused
	}
	r.refused[function] = false // which ends a recursion
	signature := function.Signature()
	refused := signature.Variadic()
	for v := range signature.Results().Variables() {
		refused = refused || isOpaque(v.Type())
	}
	for v := range signature.Params().Variables() {
		_, isString := v.Type().Underlying().(*types.Basic) // which a constant may be passed to
		refused = refused || isOpaque(v.Type()) && !isString
	}
	if d, ok := r.pkg.Declaration(function).(*ast.FuncDecl); ok && d.Body != nil {
		refused = refused || r.hasRefusal(d.Body)
	}
	r.refused[function] = refused
	return refused
}

func (r *readable) hasRefusal(body ast.Node) (found bool) {
	info := r.pkg.TypesInfo
	ast.Inspect(body, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.GoStmt, *ast.DeferStmt, *ast.FuncLit:
			found = true
		case *ast.IfStmt:
			return !found && !r.maySwitchOff(n.Cond)
		case *ast.CallExpr:
			if info.Types[n].Value != nil {
				return false
			}
			switch callee := typeutil.Callee(info, n).(type) {
			case *types.Builtin:
				found = found || !slices.Contains([]string{"len", "min", "max", "panic"}, callee.Name())
				return !found && callee.Name() != "panic"
			case *types.Func:
				found = found || r.isRefusedCallee(callee)
			}
		}
		return !found
	})
	return found
}

func (r *readable) isRefusedCallee(callee *types.Func) bool {
	switch receiver := callee.Signature().Recv(); {
	case callee.Pkg() == nil || receiver != nil && types.IsInterface(receiver.Type()):
		return false // it may be a method of a type parameter
	case callee.Pkg() == r.pkg.Types:
		return r.isRefused(callee.Origin())
	}
	imported := r.pkg.Imports[callee.Pkg().Path()]
	return imported != nil && imported.Module == nil && imported.PkgPath != "math" && imported.PkgPath != "math/bits"
}

// maySwitchOff reports whether a condition has a constant boolean or an intrinsic, under which any Go may stand.
func (r *readable) maySwitchOff(condition ast.Expr) bool {
	for node := range ast.Preorder(condition) {
		if e, ok := node.(ast.Expr); ok {
			if value := r.pkg.TypesInfo.Types[e].Value; value != nil && value.Kind() == constant.Bool {
				return true
			}
		}
		if name, ok := node.(*ast.Ident); ok {
			if used := r.pkg.TypesInfo.Uses[name]; used != nil && used.Pkg() != nil && used.Pkg().Path() == IntrinsicPackage {
				return true
			}
		}
	}
	return false
}
