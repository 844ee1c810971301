package load

import (
	"go/ast"
	"go/parser"
	"go/types"
	"io/fs"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/lockstep/lockstep/gen/internal/prelude"
)

// An importer resolves the prelude's imports among the packages that are already loaded. Its keys are
// import paths.
type importer map[string]*Package

func (i importer) Import(path string) (*types.Package, error) { return i[path].Types, nil }

// loadPrelude parses and type-checks package prelude, the replacements for math and math/bits, from the
// source that is embedded in unify. It sets p.Prelude.
func (p *Program) loadPrelude() error {
	names, err := fs.Glob(prelude.Source, "*.go")
	if err != nil {
		return err
	}
	pkg := &packages.Package{TypesInfo: &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
	}}
	for _, name := range names {
		if name == "doc.go" || strings.HasSuffix(name, "_test.go") {
			continue
		}
		text, err := fs.ReadFile(prelude.Source, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(p.Fset, name, text, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		pkg.Syntax = append(pkg.Syntax, file)
	}
	config := types.Config{Importer: importer(p.byPath), Sizes: Sizes}
	pkg.Types, err = config.Check("prelude", p.Fset, pkg.Syntax, pkg.TypesInfo)
	p.Prelude = &Package{Package: pkg}
	p.packages[pkg.Types] = p.Prelude
	return err
}
