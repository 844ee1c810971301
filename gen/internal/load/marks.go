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

// directivePattern matches a comment that is meant as a directive, even if it is misspelt or has a space
// after the slashes.
var directivePattern = regexp.MustCompile(`^//(lockstep:|\s+lockstep:\w+\s*$|\s+lockstep:shared )`)

// A Marked is a function for which a kernel is to be generated: a function or method with the unify
// directive, or a step (start, advance or finish: see models.go) of a model with that directive.
type Marked struct {
	*types.Func // for a step, a generic function of package sim, not of the model's package
	Decl        *ast.FuncDecl
	Shared      []string // the parameters that are the same in all lanes
	Profile     bool     // also generate a function that counts how often each block of the kernel runs

	// The remaining fields are set only for a step of a model.
	Model     *types.TypeName
	PureGo    bool // this is the step's pure-Go form, which is generated as Go and not as vector code
	Rare      bool // the step runs only once in a replication
	Processes bool // the model embeds process.Model
}

// OutputPackage returns the package into which the generated code is written.
func (m Marked) OutputPackage() *types.Package {
	if m.Model != nil {
		return m.Model.Pkg()
	}
	return m.Pkg()
}

// A GroupKey identifies a group of kernels that must be optimized together because they share a
// receiver. Its Object is the receiver's type or the model. A plain function is a group by itself.
type GroupKey struct {
	types.Object
	model bool // keeps a model's steps apart from marked methods of the same type
}

// GroupKey returns the key of the group to which m belongs.
func (m Marked) GroupKey() GroupKey {
	receiver := m.Signature().Recv()
	switch {
	case m.Model != nil:
		return GroupKey{m.Model, true}
	case receiver == nil:
		return GroupKey{Object: m.Func}
	}
	if named := NamedBase(receiver.Type()); named != nil {
		return GroupKey{Object: named.Obj()}
	}
	return GroupKey{Object: m.Func}
}

// Inputs returns the receiver, which may be nil, and the other parameters. The first parameter of a
// model's step counts as its receiver.
func (m Marked) Inputs() (receiver *types.Var, params []*types.Var) {
	params = slices.Collect(m.Signature().Params().Variables())
	if m.Model != nil {
		return params[0], params[1:]
	}
	return m.Signature().Recv(), params
}

// IsMarked reports whether d has the directive //lockstep:unify.
func IsMarked(d *ast.FuncDecl) bool { return findUnifyDirective(d.Doc) != nil }

// findUnifyDirective returns the //lockstep:unify line of doc, or nil.
func findUnifyDirective(doc *ast.CommentGroup) *ast.Comment {
	if doc != nil {
		for _, c := range doc.List {
			if strings.TrimSpace(c.Text) == unifyDirective {
				return c
			}
		}
	}
	return nil
}

// Marks returns a package's marked functions and the steps of its marked models. problems has an error
// for each directive that is invalid or has no effect, and for cgo in a package with marks.
func (p *Program) Marks(pkg *Package) (marks []Marked, problems scanner.ErrorList) {
	understood := map[*ast.Comment]bool{} // the directives that need no error for having no effect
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
			marks = append(marks, p.parseDirectives(function, d, understood, &problems))
		}
		for _, c := range directives(file) {
			if !understood[c] {
				problems.Add(p.Fset.Position(c.Pos()), fmt.Sprintf(
					"%s has no effect; write %s, with no space, on a line of its own just above a func or a model's type; a func may also have %s NAME or %s",
					c.Text, unifyDirective, sharedDirective, profileDirective))
			}
		}
	}
	p.checkExcludedFiles(pkg, len(marks) > 0, &problems)
	return marks, problems
}

// parseDirectives reads the directives above the marked function d. It records each valid directive in
// understood.
func (p *Program) parseDirectives(function *types.Func, d *ast.FuncDecl, understood map[*ast.Comment]bool, problems *scanner.ErrorList) Marked {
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

// directives returns the comments of file that are meant as directives.
func directives(file *ast.File) (list []*ast.Comment) {
	for _, group := range file.Comments {
		for _, c := range group.List {
			if directivePattern.MatchString(c.Text) {
				list = append(list, c)
			}
		}
	}
	return list
}
