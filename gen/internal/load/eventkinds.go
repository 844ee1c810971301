package load

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// EventKindNames maps values of sim.Kind, the kinds of event, to the names that a trace prints. They
// are the names of the constants that the given functions use as kinds. The other constants of the same
// enumerations name the remaining values.
func (p *Program) EventKindNames(functions []*types.Func) map[uint8]string {
	used, related := map[*types.Const]bool{}, map[*types.Const]bool{}
	for _, function := range functions {
		if pkg := p.PackageOf(function); pkg.PkgPath != simPackage && pkg.PkgPath != processPackage {
			findKinds(pkg.TypesInfo, pkg.Declaration(function), used)
		}
	}
	for c := range used {
		p.addSiblings(c, related)
	}
	names := namesByValue(related)
	maps.Copy(names, namesByValue(used))
	return names
}

// isKind reports whether typ is sim.Kind.
func isKind(typ types.Type) bool {
	named, ok := types.Unalias(typ).(*types.Named)
	return ok && named.Obj().Name() == "Kind" && named.Obj().Pkg().Path() == simPackage
}

// findKinds adds to found each constant that the code under root uses as a sim.Kind, directly or through
// conversions.
func findKinds(info *types.Info, root ast.Node, found map[*types.Const]bool) {
	// unconverted strips conversions, and reports whether the value was a Kind at any point.
	unconverted := func(e ast.Expr) (_ ast.Expr, wasKind bool) {
		for {
			e, wasKind = ast.Unparen(e), wasKind || isKind(info.TypeOf(e))
			call, ok := e.(*ast.CallExpr)
			if !ok || !info.Types[call.Fun].IsType() {
				return e, wasKind
			}
			e = call.Args[0]
		}
	}
	add := func(e ast.Expr, comparedWithKind bool) {
		e, wasKind := unconverted(e)
		if selector, ok := e.(*ast.SelectorExpr); ok {
			e = selector.Sel
		}
		name, _ := e.(*ast.Ident)
		if c, ok := info.Uses[name].(*types.Const); ok && (wasKind || comparedWithKind) {
			found[c] = true
		}
	}
	hasKind := func(e ast.Expr) bool { _, wasKind := unconverted(e); return wasKind }
	ast.Inspect(root, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.SwitchStmt:
			for _, clause := range n.Body.List {
				for _, e := range clause.(*ast.CaseClause).List {
					add(e, n.Tag != nil && hasKind(n.Tag))
				}
			}
		case *ast.BinaryExpr:
			if n.Op != token.EQL && n.Op != token.NEQ { // a constant that is a bound or an offset does not name a kind
				return !isKind(info.TypeOf(n.X))
			}
			add(n.X, hasKind(n.Y))
			add(n.Y, hasKind(n.X))
		case ast.Expr:
			add(n, false)
		}
		return true
	})
}

// addSiblings adds to siblings the constants that form one enumeration with c. If c has a named type,
// those are the constants of that type in c's const group. Otherwise they are the run of constants that
// repeat one expression, such as iota, together with c.
func (p *Program) addSiblings(c *types.Const, siblings map[*types.Const]bool) {
	pkg := p.PackageOf(c)
	group, ok := pkg.Declaration(c).(*ast.GenDecl)
	if !ok {
		return
	}
	_, isNamed := types.Unalias(c.Type()).(*types.Named)
	var run []*types.Const
	for _, spec := range group.Specs {
		spec := spec.(*ast.ValueSpec)
		if len(spec.Values) > 0 && !isNamed {
			if slices.Contains(run, c) {
				break
			}
			run = nil
		}
		for _, name := range spec.Names {
			if other, ok := pkg.TypesInfo.Defs[name].(*types.Const); ok && name.Name != "_" && types.Identical(other.Type(), c.Type()) {
				run = append(run, other)
			}
		}
	}
	for _, other := range run {
		siblings[other] = true
	}
}

// namesByValue maps each value from 0 to 255 to the names of the constants that have it, joined by the
// word "or".
func namesByValue(constants map[*types.Const]bool) map[uint8]string {
	lists := map[uint8][]string{}
	for c := range constants {
		if value := constant.ToInt(c.Val()); value.Kind() == constant.Int {
			if n, exact := constant.Uint64Val(value); exact && n <= 255 {
				lists[uint8(n)] = append(lists[uint8(n)], c.Name())
			}
		}
	}
	names := map[uint8]string{}
	for value, list := range lists {
		slices.Sort(list)
		names[value] = strings.Join(slices.Compact(list), " or ")
	}
	return names
}
