// Package copycheck is a static check, like those of go vet, that unify runs on the user's packages. It
// warns of code that changes a copy of a stateful value and then discards the copy. The stateful values
// are random streams, statistics, waiting lines, resources and pools. Go silently copies them, and the
// structs and arrays that contain one, for a range variable, an assignment, an argument or a value
// receiver. A model with that mistake draws the same numbers again, or measures nothing.
//
// The check works on the syntax tree, so it also covers code that unify cannot compile or that has type
// errors. It does not warn of a copy whose address escapes the analysis.
//
// A place is a variable or a part of one (place.go). Each function is reduced to a list of accesses to
// places, such as reads and changes (access.go, call.go). A definition is an access that assigns a
// whole variable. origin.go decides which definitions make copies, and flow.go follows each copy
// through the control-flow graph.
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

// Find returns a warning for each copy in the packages that is changed and then discarded.
func Find(program *load.Program, packages []*load.Package) scanner.ErrorList {
	a := &analysis{
		program: program, functions: map[*types.Func]*function{},
		summaries: map[*types.Var][]access{}, droppedChanges: map[*types.Var]*access{},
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

// An analysis holds the state of one call of [Find].
type analysis struct {
	program        *load.Program
	functions      map[*types.Func]*function // caches the results of functionOf
	summaries      map[*types.Var][]access   // caches the results of parameter.summary
	droppedChanges map[*types.Var]*access    // caches the results of parameter.droppedChange
	warnings       scanner.ErrorList
}

// A function is a declared function or a function literal that is being analyzed.
type function struct {
	*analysis
	info      *types.Info
	signature *types.Signature
	body      *ast.BlockStmt
	aliases   map[*types.Var]ast.Expr // maps p to x, for each local p := &x that is never assigned again
	graph     *flowGraph              // nil until it is needed

	inReturnsCopy bool // a call of returnsCopy is in progress; stops infinite recursion
}

// functionOf returns the function for declared, or nil if its body is not available.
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

// newFunction returns the function with the given body, with its aliases filled in.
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

// flow returns f's flowGraph, and builds it on first use.
func (f *function) flow() *flowGraph {
	if f.graph == nil {
		f.graph = f.buildFlow()
	}
	return f.graph
}

// check adds the warnings for f's receiver, local variables and calls. f may be nil.
func (f *function) check() {
	if f == nil {
		return
	}
	if receiver := f.signature.Recv(); receiver != nil {
		if change := (parameter{f, receiver}).droppedChange(); change != nil {
			name := types.TypeString(receiver.Type(), func(*types.Package) string { return "" })
			f.warn(receiver.Pos(), fmt.Sprintf("the receiver %s is a copy", receiver.Name()), change, fmt.Sprintf("make it a pointer, (%s *%s)", receiver.Name(), name))
		}
	}
	for a, after := range f.flow().all {
		switch {
		case a.kind == define && a.source != nil && f.isLocal(a.root) && holdsState(a.root.Type()):
			f.checkVariable(a, after)
		// A value receiver is left out, since its warning is given once, at the method.
		case a.kind == pass && a.passedTo.Var != a.passedTo.signature.Recv() && f.isCopy(a.source, 0, after):
			if change := a.passedTo.droppedChange(); change != nil {
				what := fmt.Sprintf("the parameter %s, at %s, gets a copy of %s", a.passedTo.Name(), f.lineOf(a.passedTo.Pos()), types.ExprString(a.source))
				f.warn(a.at, what, change, "make the parameter a pointer")
			}
		}
	}
}

// isLocal reports whether v ceases to exist when f returns. A named result does not count, since its
// value goes to the caller.
func (f *function) isLocal(v *types.Var) bool {
	return v != nil && (f.body.Pos() <= v.Pos() && v.Pos() < f.body.End() || f.isParameter(v))
}

func (f *function) isParameter(v *types.Var) bool {
	return v == f.signature.Recv() || slices.Contains(slices.Collect(f.signature.Params().Variables()), v)
}

func (f *function) isResult(v *types.Var) bool {
	return slices.Contains(slices.Collect(f.signature.Results().Variables()), v)
}

// checkVariable warns if the variable that definition assigns receives a copy which is changed and then
// discarded. after is the point just after the definition.
func (f *function) checkVariable(definition access, after point) {
	name, source := definition.root.Name(), types.ExprString(definition.source)
	for _, copied := range f.copiedParts(definition, after) {
		change := f.flow().droppedChange(after, copied)
		if change == nil {
			continue
		}
		what, suggestion := fmt.Sprintf("%s is a copy of %s", name, source), fmt.Sprintf("use a pointer, %s := &%s", name, source)
		switch {
		case definition.ranged && f.hasAddressableElements(definition.source):
			what, suggestion = fmt.Sprintf("%s is a copy of an element of %s", name, source), fmt.Sprintf("write for i := range %s, and then %s := &%[1]s[i]", source, name)
		case len(copied.steps) > 0:
			what, suggestion = fmt.Sprintf("%v is a copy", copied), "make that field a pointer"
		case definition.ranged || !f.isOriginal(definition.source):
			what, suggestion = fmt.Sprintf("%s is a copy from %s", name, source), "reach the original through a pointer or its index"
		}
		f.warn(definition.at, what, change, fmt.Sprintf("%s, or store %s back; if the copy is meant, put _ = %[2]s after the change", suggestion, name))
	}
}

// hasAddressableElements reports whether the user could write &e[i].
func (f *function) hasAddressableElements(e ast.Expr) bool {
	switch f.info.TypeOf(e).Underlying().(type) {
	case *types.Slice, *types.Array, *types.Pointer:
		return f.resolve(e).root != nil
	}
	return false
}

// isOriginal reports whether &e would point to the original value, and not to another copy.
func (f *function) isOriginal(e ast.Expr) bool {
	if index, ok := ast.Unparen(e).(*ast.IndexExpr); ok && f.info.TypeOf(index.X) != nil && !f.hasAddressableElements(index.X) {
		return false
	}
	p := f.resolve(e)
	return p.root != nil && (!p.isDirect() || !f.holdsCopy(p.root, e.Pos()))
}

// droppedChange returns a change to the by-value parameter p that is then discarded, in p's function or
// in a callee to which p is passed on. It returns nil if there is none.
func (p parameter) droppedChange() *access {
	if change, known := p.droppedChanges[p.Var]; known || !holdsState(p.Type()) {
		return change
	}
	p.droppedChanges[p.Var] = nil // a recursive call sees this provisional answer
	change := p.flow().droppedChange(point{}, place{root: p.Var})
	for a := range p.flow().all {
		if change == nil && a.kind == pass && a.root == p.Var && a.isDirect() && a.passedTo.Var != a.passedTo.signature.Recv() {
			change = a.passedTo.droppedChange()
		}
	}
	p.droppedChanges[p.Var] = change
	return change
}

// warn adds a warning. what describes the copy, change is the access whose effect is discarded, and
// suggestion says what to write instead.
func (a *analysis) warn(at token.Pos, what string, change *access, suggestion string) {
	a.warnings.Add(a.program.Fset.Position(at), fmt.Sprintf("%s: %s changes %v, and the copy is then dropped, so %s; %s",
		what, a.lineOf(change.at), change.place, cmp.Or(change.consequence, "the change is lost"), suggestion))
}

func (a *analysis) lineOf(at token.Pos) string {
	position := a.program.Fset.Position(at)
	return fmt.Sprintf("%s:%d", filepath.Base(position.Filename), position.Line)
}
