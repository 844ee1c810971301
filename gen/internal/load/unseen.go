package load

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/types"
	"path/filepath"
	"slices"
)

// unseen returns the files of a package that only other builds have: tests, and
// those with cgo or a build constraint. They are parsed as far as they can be.
func (p *Program) unseen(pkg *Package) (files []*ast.File) {
	names, _ := filepath.Glob(filepath.Join(pkg.Dir, "[^._]*.go")) // the pattern is sound
	for _, name := range names {
		if slices.Contains(pkg.GoFiles, name) {
			continue
		}
		if file, _ := parser.ParseFile(p.Fset, name, nil, parser.ParseComments); file != nil {
			files = append(files, file)
		}
	}
	return files
}

// findUnseen reports directives in the files that are not part of every build.
func (p *Program) findUnseen(pkg *Package, marked bool, problems *scanner.ErrorList) {
	for _, file := range p.unseen(pkg) {
		if marked && slices.ContainsFunc(file.Imports, func(i *ast.ImportSpec) bool { return i.Path.Value == `"C"` }) {
			problems.Add(p.Fset.Position(file.Package), "Go allows no assembly in a package that uses cgo; move the marked functions to a package of their own")
		}
		for _, c := range directives(file) {
			problems.Add(p.Fset.Position(c.Pos()), "unify does not read tests, or files with cgo or a build constraint; move the function to an ordinary file")
		}
	}
}

// shadows reports the functions and methods that would, in other builds, take
// the place of a built-in function or of something promoted.
func (s *Sources) shadows(pkg *Package) (problems scanner.ErrorList) {
	for _, file := range s.program.unseen(pkg) {
		for _, declaration := range file.Decls {
			d, ok := declaration.(*ast.FuncDecl)
			if ok && file.Name.Name == pkg.Name && slices.Contains(s.names, d.Name.Name) && s.concerns(pkg, d) {
				problems.Add(s.program.Fset.Position(d.Name.Pos()), fmt.Sprintf(
					"in the builds that have this file, %s would hide one that unified code uses; rename it, or move it to an ordinary file", d.Name.Name))
			}
		}
	}
	return problems
}

// concerns reports whether a declaration is named like a built-in function, or is
// a method of a type in the collection.
func (s *Sources) concerns(pkg *Package, d *ast.FuncDecl) bool {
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
