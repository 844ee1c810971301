package load

import (
	"go/ast"
	"go/constant"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lockstep/lockstep/gen/internal/subset"
)

// This file predicts, without translating it, whether the front end would reject a function. Such a
// function is outside the subset, the part of Go that the generator compiles, so its file need not be
// embedded. The rules come from package subset.

// isUnsupported reports whether typ is outside the subset, whatever the type arguments are.
func isUnsupported(typ types.Type) bool {
	_, isParameter := types.Unalias(typ).(*types.TypeParam)
	return !isParameter && subset.ClassOf(typ) == subset.Unsupported
}

// isSurelyRejected reports whether function is certain to be outside the subset. It checks only the
// commonest reasons. A wrong answer of false is harmless: a file is then embedded needlessly.
func (r *reachableSet) isSurelyRejected(function *types.Func) bool {
	if rejected, known := r.rejected[function]; known {
		return rejected
	}
	r.rejected[function] = false                           // a recursive call sees this provisional answer
	if InProcessPackage(function) || TakesProc(function) { // these may use more of Go
		return false
	}
	signature := function.Signature()
	rejected := signature.Variadic()
	for v := range signature.Results().Variables() {
		rejected = rejected || isUnsupported(v.Type())
	}
	for v := range signature.Params().Variables() {
		isString := subset.IsBasic(v.Type(), types.IsString) // allowed if the argument is a constant
		rejected = rejected || isUnsupported(v.Type()) && !isString
	}
	if d, ok := r.pkg.Declaration(function).(*ast.FuncDecl); ok && d.Body != nil {
		rejected = rejected || r.hasRejectedCode(d.Body)
	}
	r.rejected[function] = rejected
	return rejected
}

// hasRejectedCode reports whether body contains a statement or a call that is certain to be outside the
// subset.
func (r *reachableSet) hasRejectedCode(body ast.Node) (found bool) {
	info := r.pkg.TypesInfo
	ast.Inspect(body, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.GoStmt, *ast.DeferStmt, *ast.FuncLit:
			found = true
		case *ast.IfStmt:
			return !found && !r.mayBeConstant(n.Cond)
		case *ast.CallExpr:
			if info.Types[n].Value != nil {
				return false
			}
			switch callee := typeutil.Callee(info, n).(type) {
			case *types.Builtin:
				found = found || !subset.AllowsBuiltin(callee.Name())
				return !found && callee.Name() != "panic" // the argument of panic need not be in the subset
			case *types.Func:
				found = found || r.isRejectedCallee(callee)
			}
		}
		return !found
	})
	return found
}

// isRejectedCallee reports whether a call of callee is certain to be outside the subset.
func (r *reachableSet) isRejectedCallee(callee *types.Func) bool {
	switch receiver := callee.Signature().Recv(); {
	case callee.Pkg() == nil || receiver != nil && types.IsInterface(receiver.Type()):
		return false // the callee may be a method of a type parameter's constraint
	case callee.Pkg() == r.pkg.Types:
		return r.isSurelyRejected(callee.Origin())
	}
	imported := r.pkg.Imports[callee.Pkg().Path()]
	return imported != nil && imported.Module == nil && !subset.AllowsStandardPackage(imported.PkgPath)
}

// mayBeConstant reports whether condition contains a boolean constant or a name from package intrinsic.
// The front end may then skip the code that the condition guards, so that code need not be in the
// subset.
func (r *reachableSet) mayBeConstant(condition ast.Expr) bool {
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
