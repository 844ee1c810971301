package load

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// excludedFiles parses the files of pkg that Load has left out: tests, files that use cgo, and files
// whose build constraints exclude linux/amd64. It ignores syntax errors.
func (p *Program) excludedFiles(pkg *Package) (files []*ast.File) {
	names, _ := fs.Glob(os.DirFS(pkg.Dir), "[^._]*.go") // the pattern is well formed
	for _, name := range names {
		name = filepath.Join(pkg.Dir, name)
		if slices.Contains(pkg.GoFiles, name) {
			continue
		}
		if file, _ := parser.ParseFile(p.Fset, name, nil, parser.ParseComments); file != nil {
			files = append(files, file)
		}
	}
	return files
}

// checkExcludedFiles adds an error to problems for each //lockstep: directive in an excluded file. If
// marked is set, meaning that the package has marked functions, it also adds one for each of its files
// that uses cgo.
func (p *Program) checkExcludedFiles(pkg *Package, marked bool, problems *scanner.ErrorList) {
	for _, file := range p.excludedFiles(pkg) {
		if marked && file.Name.Name == pkg.Name && slices.ContainsFunc(file.Imports, func(i *ast.ImportSpec) bool { return i.Path.Value == `"C"` }) {
			problems.Add(p.Fset.Position(file.Package), "Go allows no assembly in a package that uses cgo; move the marked functions to a package of their own")
		}
		for _, c := range directives(file) {
			problems.Add(p.Fset.Position(c.Pos()), "unify does not read tests, or files with cgo or a build constraint; move the function to an ordinary file")
		}
	}
}

// findShadowing returns an error for each function or method in an excluded file of pkg that would, in
// the builds that include the file, shadow a built-in function or a promoted name that the kernels use.
func (s *Sources) findShadowing(pkg *Package) (problems scanner.ErrorList) {
	for _, file := range s.program.excludedFiles(pkg) {
		for _, declaration := range file.Decls {
			d, ok := declaration.(*ast.FuncDecl)
			if ok && file.Name.Name == pkg.Name && slices.Contains(s.mustNotShadow, d.Name.Name) && s.mayShadow(pkg, d) {
				problems.Add(s.program.Fset.Position(d.Name.Pos()), fmt.Sprintf(
					"in the builds that have this file, %s would hide a built-in function or a promoted field or method that unified code uses; rename it, or move it to an ordinary file", d.Name.Name))
			}
		}
	}
	return problems
}

// mayShadow reports whether d is a function with a predeclared name, or a method of a type that has
// been added to s.
func (s *Sources) mayShadow(pkg *Package, d *ast.FuncDecl) bool {
	if d.Recv == nil {
		return types.Universe.Lookup(d.Name.Name) != nil
	}
	for node := range ast.Preorder(d.Recv) {
		if name, ok := node.(*ast.Ident); ok {
			typ, isType := pkg.Types.Scope().Lookup(name.Name).(*types.TypeName)
			if _, seen := s.seen[typ]; isType && seen {
				return true
			}
		}
	}
	return false
}
