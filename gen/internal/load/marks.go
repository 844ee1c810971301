package load

import (
	"fmt"
	"go/ast"
	"go/scanner"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

const (
	unifyDirective   = "//lockstep:unify"
	sharedDirective  = "//lockstep:shared"
	profileDirective = "//lockstep:profile"
)

// directive matches what is meant to be a directive, even if it is not quite one.
var directive = regexp.MustCompile(`^//(lockstep:|\s+lockstep:\w+\s*$|\s+lockstep:shared )`)

// A Marked is a function or method that is to get a lane form, or a step of a model.
type Marked struct {
	*types.Func
	Decl    *ast.FuncDecl
	Shared  []string // the parameters that are the same in all lanes
	Profile bool     // it is also to get a form that counts its blocks

	// The rest is for a step.
	Model    *types.TypeName
	Portable bool // it is the step's pure-Go form
	Rare     bool // it runs once in a replication
}

// Home returns the package that gets the generated code.
func (m Marked) Home() *types.Package {
	if m.Model != nil {
		return m.Model.Pkg()
	}
	return m.Pkg()
}

// An Owner is what the kernels that share a receiver have in common: its type, or else the function.
type Owner struct {
	types.Object
	model bool
}

// Owner returns the function's.
func (m Marked) Owner() Owner {
	receiver := m.Signature().Recv()
	switch {
	case m.Model != nil:
		return Owner{m.Model, true}
	case receiver == nil:
		return Owner{Object: m.Func}
	}
	typ := types.Unalias(receiver.Type())
	if p, ok := typ.(*types.Pointer); ok {
		typ = types.Unalias(p.Elem())
	}
	if named, ok := typ.(*types.Named); ok {
		return Owner{Object: named.Obj()}
	}
	return Owner{Object: m.Func}
}

// Inputs returns the receiver, which may be nil, and the other parameters. A
// step's first parameter counts as its receiver.
func (m Marked) Inputs() (receiver *types.Var, params []*types.Var) {
	params = slices.Collect(m.Signature().Params().Variables())
	if m.Model != nil {
		return params[0], params[1:]
	}
	return m.Signature().Recv(), params
}

// IsMarked reports whether a declaration has the directive.
func IsMarked(d *ast.FuncDecl) bool { return findDirective(d.Doc) != nil }

func findDirective(doc *ast.CommentGroup) *ast.Comment {
	if doc != nil {
		for _, c := range doc.List {
			if strings.TrimSpace(c.Text) == unifyDirective {
				return c
			}
		}
	}
	return nil
}

// Marks returns a package's marked functions and the steps of its marked models,
// and an error for each directive that has no effect.
func (p *Program) Marks(pkg *Package) (marks []Marked, problems scanner.ErrorList) {
	understood := map[*ast.Comment]bool{}
	for _, file := range pkg.Syntax {
		for _, declaration := range file.Decls {
			if d, ok := declaration.(*ast.GenDecl); ok {
				for _, spec := range markedTypes(d, understood) {
					marks = append(marks, p.steps(pkg, spec, &problems)...)
				}
			}
			d, ok := declaration.(*ast.FuncDecl)
			if !ok || !IsMarked(d) {
				continue
			}
			function, _ := pkg.TypesInfo.Defs[d.Name].(*types.Func)
			if function == nil || d.Name.Name == "_" || d.Name.Name == "init" && d.Recv == nil {
				problems.Add(p.Fset.Position(d.Name.Pos()), "a marked function needs a name by which it can be called")
				for _, c := range d.Doc.List {
					understood[c] = true
				}
				continue
			}
			marks = append(marks, p.mark(function, d, understood, &problems))
		}
		for _, c := range directives(file) {
			if !understood[c] {
				problems.Add(p.Fset.Position(c.Pos()), fmt.Sprintf(
					"%s has no effect; write %s, with no space, on a line of its own just above a func or a model's type; a func may also have %s NAME or %s",
					c.Text, unifyDirective, sharedDirective, profileDirective))
			}
		}
	}
	p.findUnseen(pkg, len(marks) > 0, &problems)
	return marks, problems
}

func (p *Program) mark(function *types.Func, d *ast.FuncDecl, understood map[*ast.Comment]bool, problems *scanner.ErrorList) Marked {
	m := Marked{Func: function, Decl: d}
	_, params := m.Inputs()
	for _, c := range d.Doc.List {
		words := strings.Fields(strings.ReplaceAll(c.Text, ",", " "))
		understood[c] = len(words) == 1 && (words[0] == unifyDirective || words[0] == profileDirective) ||
			len(words) > 1 && words[0] == sharedDirective
		if !understood[c] {
			continue
		}
		m.Profile = m.Profile || words[0] == profileDirective
		for _, name := range words[1:] {
			if name == "_" || !slices.ContainsFunc(params, func(v *types.Var) bool { return v.Name() == name }) {
				problems.Add(p.Fset.Position(c.Pos()), fmt.Sprintf("%s has no parameter %s to share; list the names of its parameters", m.Name(), name))
			}
			m.Shared = append(m.Shared, name)
		}
	}
	return m
}

func directives(file *ast.File) (list []*ast.Comment) {
	for _, group := range file.Comments {
		for _, c := range group.List {
			if directive.MatchString(c.Text) {
				list = append(list, c)
			}
		}
	}
	return list
}
