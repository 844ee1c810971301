package load

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"path/filepath"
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

// A Marked is a function or method that is to get a lane form.
type Marked struct {
	*types.Func
	Decl    *ast.FuncDecl
	Shared  []string // the parameters that are the same in all lanes
	Profile bool     // it is also to get a form that counts its blocks
}

// IsMarked reports whether a declaration has the directive.
func IsMarked(d *ast.FuncDecl) bool {
	return d.Doc != nil && slices.ContainsFunc(d.Doc.List, func(c *ast.Comment) bool { return strings.TrimSpace(c.Text) == unifyDirective })
}

// Marks returns a package's marked functions, and an error for each directive
// that has no effect.
func (p *Program) Marks(pkg *Package) (marks []Marked, problems scanner.ErrorList) {
	understood := map[*ast.Comment]bool{}
	for _, file := range pkg.Syntax {
		for _, declaration := range file.Decls {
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
					"%s has no effect; write %s, with no space, on a line of its own just above a func, and beside it %s NAME or %s",
					c.Text, unifyDirective, sharedDirective, profileDirective))
			}
		}
	}
	p.findUnseen(pkg, len(marks) > 0, &problems)
	return marks, problems
}

func (p *Program) mark(function *types.Func, d *ast.FuncDecl, understood map[*ast.Comment]bool, problems *scanner.ErrorList) Marked {
	m := Marked{Func: function, Decl: d}
	params := slices.Collect(function.Signature().Params().Variables())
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

// findUnseen reports directives in the files that are not part of every build.
func (p *Program) findUnseen(pkg *Package, marked bool, problems *scanner.ErrorList) {
	names, _ := filepath.Glob(filepath.Join(pkg.Dir, "[^._]*.go")) // the pattern is sound
	for _, name := range names {
		if slices.Contains(pkg.GoFiles, name) {
			continue
		}
		fset := token.NewFileSet()
		if file, _ := parser.ParseFile(fset, name, nil, parser.ParseComments); file != nil { // as far as it can be read
			if marked && slices.ContainsFunc(file.Imports, func(i *ast.ImportSpec) bool { return i.Path.Value == `"C"` }) {
				problems.Add(fset.Position(file.Package), "Go allows no assembly in a package that uses cgo; move the marked functions to a package of their own")
			}
			for _, c := range directives(file) {
				problems.Add(fset.Position(c.Pos()), "unify does not read tests, or files with cgo or a build constraint; move the function to an ordinary file")
			}
		}
	}
}
