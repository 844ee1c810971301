// Package copycheck finds code that changes a copy of a random stream, a statistic or a line, or of
// a struct that has one, and then drops the copy. Go makes such a copy in silence, for a loop's variable,
// an assignment, an argument or a receiver. The model then draws the same numbers again, and measures nothing.
//
// It reads the source as it is, also where that is outside the subset or has type errors. It stays
// silent about a copy whose address goes where it cannot follow.
package copycheck

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
)

// Find returns a warning for each such copy in some packages.
func Find(program *load.Program, packages []*load.Package) scanner.ErrorList {
	a := &analysis{
		program: program, functions: map[*types.Func]*function{},
		summaries: map[*types.Var][]access{}, drops: map[*types.Var]*access{},
	}
	for _, pkg := range packages {
		for _, file := range pkg.Syntax {
			for node := range ast.Preorder(file) {
				switch n := node.(type) {
				case *ast.FuncDecl:
					declared, _ := pkg.TypesInfo.Defs[n.Name].(*types.Func)
					a.functionOf(declared).check()
				case *ast.FuncLit:
					if signature, ok := pkg.TypesInfo.TypeOf(n).(*types.Signature); ok {
						a.newFunction(pkg.TypesInfo, signature, n.Body).check()
					}
				}
			}
		}
	}
	return a.warnings
}

type analysis struct {
	program   *load.Program
	functions map[*types.Func]*function
	summaries map[*types.Var][]access // by parameter
	drops     map[*types.Var]*access  // by parameter: the change to it that is dropped, if any
	warnings  scanner.ErrorList
}

type function struct {
	*analysis
	info      *types.Info
	signature *types.Signature
	body      *ast.BlockStmt
	aliases   map[*types.Var]ast.Expr // what each local pointer that never changes points to
	graph     *flow                   // nil until it is needed

	isReturning bool // returnsCopy is under way, which a recursion must not repeat
}

// functionOf returns nil unless a function's body is known.
func (a *analysis) functionOf(declared *types.Func) *function {
	if declared == nil || declared.Pkg() == nil {
		return nil
	}
	declared = declared.Origin()
	if f, known := a.functions[declared]; known {
		return f
	}
	pkg := a.program.PackageOf(declared)
	if d, ok := pkg.Declaration(declared).(*ast.FuncDecl); ok && d.Body != nil {
		a.functions[declared] = a.newFunction(pkg.TypesInfo, declared.Signature(), d.Body)
	}
	return a.functions[declared]
}

func (a *analysis) newFunction(info *types.Info, signature *types.Signature, body *ast.BlockStmt) *function {
	f := &function{analysis: a, info: info, signature: signature, body: body, aliases: map[*types.Var]ast.Expr{}}
	for node := range ast.Preorder(body) {
		s, ok := node.(*ast.AssignStmt)
		for i := 0; ok && i < len(s.Lhs); i++ {
			name, _ := s.Lhs[i].(*ast.Ident)
			address, _ := s.Rhs[min(i, len(s.Rhs)-1)].(*ast.UnaryExpr)
			if v, isNew := info.Defs[name].(*types.Var); isNew && address != nil && address.Op == token.AND && f.resolve(address.X).root != nil {
				f.aliases[v] = address.X
			} else if v, isOld := info.Uses[name].(*types.Var); isOld {
				delete(f.aliases, v)
			}
		}
	}
	return f
}

func (f *function) flow() *flow {
	if f.graph == nil {
		f.graph = f.buildFlow()
	}
	return f.graph
}

func (f *function) check() {
	if f == nil {
		return
	}
	if receiver := f.signature.Recv(); receiver != nil {
		if change := (parameter{f, receiver}).drop(); change != nil {
			name := types.TypeString(receiver.Type(), func(*types.Package) string { return "" })
			f.warn(receiver.Pos(), fmt.Sprintf("the receiver %s is a copy", receiver.Name()), change, fmt.Sprintf("make it a pointer, (%s *%s)", receiver.Name(), name))
		}
	}
	for a, after := range f.flow().all {
		switch {
		case a.kind == define && a.source != nil && f.isLocal(a.root) && holdsState(a.root.Type()):
			f.checkVariable(a, after)
		case a.kind == pass && a.passedTo.Var != a.passedTo.signature.Recv() && f.isCopy(a.source, 0, after):
			if change := a.passedTo.drop(); change != nil {
				what := fmt.Sprintf("the parameter %s, at %s, gets a copy of %s", a.passedTo.Name(), f.lineOf(a.passedTo.Pos()), types.ExprString(a.source))
				f.warn(a.at, what, change, "make the parameter a pointer")
			}
		}
	}
}

// isLocal reports whether a variable ends with the function. A result goes on to the caller.
func (f *function) isLocal(v *types.Var) bool {
	return v != nil && (f.body.Pos() <= v.Pos() && v.Pos() < f.body.End() || f.isParameter(v))
}

func (f *function) isParameter(v *types.Var) bool {
	return v == f.signature.Recv() || slices.Contains(slices.Collect(f.signature.Params().Variables()), v)
}

func (f *function) isResult(v *types.Var) bool {
	return slices.Contains(slices.Collect(f.signature.Results().Variables()), v)
}

func (f *function) checkVariable(definition access, after point) {
	name, source := definition.root.Name(), types.ExprString(definition.source)
	for _, copied := range f.copiedParts(definition, after) {
		change := f.flow().droppedChange(after, copied)
		if change == nil {
			continue
		}
		what, cure := fmt.Sprintf("%s is a copy of %s", name, source), fmt.Sprintf("use a pointer, %s := &%s", name, source)
		switch {
		case definition.ranged && f.hasAddressableElements(definition.source):
			what, cure = fmt.Sprintf("%s is a copy of an element of %s", name, source), fmt.Sprintf("write for i := range %s, and then %s := &%[1]s[i]", source, name)
		case len(copied.steps) > 0:
			what, cure = fmt.Sprintf("%v is a copy", copied), "make that field a pointer"
		case definition.ranged || !f.isOriginal(definition.source):
			what, cure = fmt.Sprintf("%s is a copy from %s", name, source), "reach the original through a pointer or its index"
		}
		f.warn(definition.at, what, change, fmt.Sprintf("%s, or store %s back; if the copy is meant, put _ = %[2]s after the change", cure, name))
	}
}

func (f *function) hasAddressableElements(e ast.Expr) bool {
	switch f.info.TypeOf(e).Underlying().(type) {
	case *types.Slice, *types.Array, *types.Pointer:
		return f.resolve(e).root != nil
	}
	return false
}

// isOriginal reports whether the address of an expression is that of the value which a copy comes from.
func (f *function) isOriginal(e ast.Expr) bool {
	if index, ok := ast.Unparen(e).(*ast.IndexExpr); ok && f.info.TypeOf(index.X) != nil && !f.hasAddressableElements(index.X) {
		return false
	}
	p := f.resolve(e)
	return p.root != nil && (!p.isDirect() || !f.holdsCopy(p.root, e.Pos()))
}

// drop returns a change to a parameter that is taken by value and then dropped, here or in a callee.
func (p parameter) drop() *access {
	if change, known := p.drops[p.Var]; known || !holdsState(p.Type()) {
		return change
	}
	p.drops[p.Var] = nil // which ends a recursion
	change := p.flow().droppedChange(point{}, place{root: p.Var})
	for a := range p.flow().all {
		if change == nil && a.kind == pass && a.root == p.Var && a.isDirect() && a.passedTo.Var != a.passedTo.signature.Recv() {
			change = a.passedTo.drop()
		}
	}
	p.drops[p.Var] = change
	return change
}

func (a *analysis) warn(at token.Pos, what string, change *access, cure string) {
	a.warnings.Add(a.program.Fset.Position(at), fmt.Sprintf("%s: %s changes %v, and the copy is then dropped, so %s; %s",
		what, a.lineOf(change.at), change.place, cmp.Or(change.loss, "the change is lost"), cure))
}

func (a *analysis) lineOf(at token.Pos) string {
	position := a.program.Fset.Position(at)
	return fmt.Sprintf("%s:%d", filepath.Base(position.Filename), position.Line)
}
