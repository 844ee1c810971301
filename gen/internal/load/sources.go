package load

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/build/constraint"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lockstep/lockstep/internal/kernel/embedded"
	"github.com/lockstep/lockstep/internal/kernel/tokens"
	"github.com/lockstep/lockstep/lanes/source"
)

// Sources collects the source files on which one package's kernels depend. The generated code checks at
// run time whether any of them has changed, so the collection must be complete.
type Sources struct {
	program       *Program
	seen          map[types.Object]error // the result of Add for each object
	files         map[*Package][]string  // the base names of each package's files in the collection
	mustNotShadow []string               // see AssumeNotShadowed
}

// NewSources returns an empty collection.
func (p *Program) NewSources() *Sources {
	return &Sources{program: p, seen: map[types.Object]error{}, files: map[*Package][]string{}}
}

// Packages returns the packages that have a file in the collection.
func (s *Sources) Packages() []*Package {
	return slices.SortedFunc(maps.Keys(s.files), func(a, b *Package) int { return strings.Compare(a.PkgPath, b.PkgPath) })
}

// Use returns the collection's files of pkg with a digest of their tokens, in the form that the
// generated code records. It fails if a file that only some builds include would shadow a name that the
// kernels use.
func (s *Sources) Use(pkg *Package) (u source.Use, err error) {
	if problems := s.findShadowing(pkg); len(problems) > 0 {
		return u, problems
	}
	directory := os.DirFS(pkg.Dir)
	u = source.Use{Path: pkg.PkgPath, Files: slices.Sorted(slices.Values(s.files[pkg]))}
	// A package that embeds every file has no guards against shadowing, so the digest must also cover the
	// files that could shadow a name.
	if embedsEveryFile(pkg) {
		u.Names = slices.Sorted(slices.Values(s.mustNotShadow))
		if u.Files, err = embedded.RelevantFiles(directory, u.Files, u.Names); err != nil {
			return u, err
		}
	}
	u.Tokens, err = tokens.Digest(directory, u.Files)
	return u, err
}

// AssumeNotShadowed records that the kernels depend on name meaning a built-in function, or a promoted
// field or method. A new function or method of that name would change the code's meaning.
func (s *Sources) AssumeNotShadowed(name string) {
	if !slices.Contains(s.mustNotShadow, name) {
		s.mustNotShadow = append(s.mustNotShadow, name)
	}
}

// Add adds the file that declares object. For a constant, variable or type, it also adds the
// declarations that determine the object's value or layout. It returns an error if any of them has a
// type error, or if a change in one could not be detected at run time. It adds nothing for a local
// object, or one of the standard library or the prelude.
func (s *Sources) Add(object types.Object) error {
	if err, seen := s.seen[object]; seen || object.Pkg() == nil {
		return err
	}
	s.seen[object] = nil // a recursive call sees this provisional answer
	s.seen[object] = s.add(object)
	return s.seen[object]
}

// add is Add without the cache.
func (s *Sources) add(object types.Object) error {
	pkg := s.program.PackageOf(object)
	switch {
	case pkg == s.program.Prelude:
		return nil
	case pkg.Standard():
		return checkStandard(object)
	}
	declaration := pkg.Declaration(object)
	if declaration == nil {
		return nil
	}
	if err := s.addFile(pkg, object, declaration); err != nil {
		return err
	}
	for _, problem := range pkg.TypeErrors {
		if declaration.Pos() <= problem.Pos && problem.Pos < declaration.End() {
			return problem
		}
	}
	switch d := declaration.(type) {
	case *ast.GenDecl:
		return s.AddReferenced(pkg, d)
	case *ast.TypeSpec:
		return s.AddReferenced(pkg, d.Type)
	case *ast.ValueSpec:
		if d.Type != nil {
			return s.AddReferenced(pkg, d.Type)
		}
		return s.AddReferenced(pkg, d)
	}
	return nil
}

// checkStandard returns an error unless object, which is in the standard library, is the same in every
// Go release and on every system. Functions outside package unsafe all pass, since the front end decides
// which of them may be called.
func checkStandard(object types.Object) error {
	path := object.Pkg().Path()
	switch object.(type) {
	case *types.Const, *types.TypeName:
		if _, basic := object.Type().Underlying().(*types.Basic); basic && slices.Contains([]string{"math", "math/bits", "time"}, path) {
			return nil
		}
		if _, isInterface := object.Type().Underlying().(*types.Interface); isInterface {
			return nil
		}
	case *types.Func:
		if path != "unsafe" {
			return nil
		}
	}
	return fmt.Errorf("%s.%s may differ between systems or Go releases; use a declaration of your own, or keep it behind a pointer that unified code does not follow",
		object.Pkg().Name(), object.Name())
}

// addFile adds the file that contains object's declaration. It returns an error if that file cannot be
// embedded, or belongs to another module that has not embedded it.
func (s *Sources) addFile(pkg *Package, object types.Object, declaration ast.Node) error {
	name := filepath.Base(s.program.Fset.File(declaration.Pos()).Name())
	if slices.Contains(s.files[pkg], name) {
		return nil
	}
	if why := whyNotEmbeddable(pkg, name); why != "" {
		return fmt.Errorf("%s is declared in %s, which is %s, so Go cannot embed it for the check of stale code; move it to an ordinary file",
			object.Name(), name, why)
	}
	if !pkg.Module.Main && !hasSourceFile(pkg.Dir) {
		return fmt.Errorf("%s.%s is in another module, where a change would go unnoticed; copy it, pass it as an argument, or run unify -library in %s",
			pkg.Name, object.Name(), pkg.PkgPath)
	}
	if hasBuildConstraint(pkg, name, declaration.Pos()) {
		return fmt.Errorf("%s is declared in %s, which has a build constraint; move it to a file that every build has", object.Name(), name)
	}
	if !pkg.Module.Main && !embeds(pkg.Dir, name) {
		return fmt.Errorf("%s.%s is outside the subset, or newer than the generated code of its module; call it outside the marked function, or run unify in %s",
			pkg.Name, object.Name(), pkg.PkgPath)
	}
	s.files[pkg] = append(s.files[pkg], name)
	return nil
}

// hasBuildConstraint reports whether some builds leave out the named file of pkg, because of its name or
// a build constraint. inside is any position in that file.
func hasBuildConstraint(pkg *Package, name string, inside token.Pos) bool {
	nowhere := build.Context{GOOS: "none", GOARCH: "none"}
	if matches, err := nowhere.MatchFile(pkg.Dir, name); err != nil || !matches {
		return true
	}
	file := pkg.Syntax[slices.IndexFunc(pkg.Syntax, func(f *ast.File) bool { return f.FileStart <= inside && inside < f.FileEnd })]
	return slices.ContainsFunc(file.Comments, func(group *ast.CommentGroup) bool {
		return group.Pos() < file.Package && slices.ContainsFunc(group.List, func(c *ast.Comment) bool { return constraint.IsGoBuild(c.Text) || constraint.IsPlusBuild(c.Text) })
	})
}

// AddReferenced adds the declarations that a type or a constant expression refers to. For any other
// expression, it adds the declarations that determine the expression's type. An error in the element
// type of a pointer or a slice is ignored, since unified code may never access those elements.
func (s *Sources) AddReferenced(pkg *Package, node ast.Node) (err error) {
	info := pkg.TypesInfo
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		if err != nil {
			return false
		}
		switch n := node.(type) {
		case *ast.Ident:
			if object := info.Uses[n]; object != nil {
				err = s.addWithSignature(object)
			}
		case *ast.CompositeLit:
			if n.Type != nil {
				ast.Inspect(n.Type, visit)
			}
			for _, element := range n.Elts {
				if pair, ok := element.(*ast.KeyValueExpr); ok { // a key may determine an array's length
					ast.Inspect(pair.Key, visit)
				}
			}
			return false
		case *ast.CallExpr:
			if callee := typeutil.StaticCallee(info, n); callee != nil && callee.Origin().Signature().TypeParams() == nil {
				ast.Inspect(n.Fun, visit) // the arguments cannot change its results' types
				return false
			}
		case *ast.FuncLit, *ast.FuncType, *ast.MapType, *ast.ChanType, *ast.InterfaceType:
			return false
		case *ast.StarExpr:
			if info.Types[n].IsType() {
				s.TryAddReferenced(pkg, n.X)
				return false
			}
		case *ast.ArrayType:
			if n.Len == nil {
				s.TryAddReferenced(pkg, n.Elt)
				return false
			}
		}
		return true
	}
	ast.Inspect(node, visit)
	return err
}

// TryAddReferenced adds the constants and types that are named anywhere in node, and ignores errors. If
// unified code turns out to need such a declaration, Add returns the error then.
func (s *Sources) TryAddReferenced(pkg *Package, node ast.Node) {
	for n := range ast.Preorder(node) {
		if name, ok := n.(*ast.Ident); ok {
			switch object := pkg.TypesInfo.Uses[name]; object.(type) {
			case *types.Const, *types.TypeName:
				_ = s.Add(object)
			}
		}
	}
}

// addWithSignature adds object and, if object is a function, its result types. A call of the function
// may determine the type of a variable.
func (s *Sources) addWithSignature(object types.Object) error {
	if err := s.Add(object); err != nil || object.Pkg() == nil {
		return err
	}
	pkg := s.program.PackageOf(object)
	if d, ok := pkg.Declaration(object).(*ast.FuncDecl); ok && !pkg.Standard() && d.Type.Results != nil {
		return s.AddReferenced(pkg, d.Type.Results)
	}
	return nil
}
