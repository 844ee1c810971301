package load

import (
	"cmp"
	"go/ast"
	"go/types"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/mod/module"
	"golang.org/x/tools/go/types/typeutil"
)

// SourceFile is the generated file with which a package registers its source.
const SourceFile = "lockstep_source_gen.go"

// An Embedding is what a package's SourceFile holds. A declaration in a file that is not embedded, or is
// yet to be written, could hide a built-in function or a promoted method. So those are listed too, to be guarded.
type Embedding struct {
	Files    []string
	Builtins []BuiltinCall
	Promoted []Promotion
}

// A BuiltinCall is a call of a built-in function.
type BuiltinCall struct {
	Name      string
	Arguments int
	Float     bool // its result is one
}

// A Promotion is a method that a type gets through so many embedded fields.
type Promotion struct {
	Type   *types.Named
	Method string
	Depth  int
}

// Embedding returns that of a package of the main module.
func (p *Program) Embedding(pkg *Package) Embedding {
	r := p.readable(pkg)
	e, selected := Embedding{Files: r.files()}, map[string]bool{"Start": true, "Handle": true, "Finish": true}
	for function := range r.bodies {
		for node := range ast.Preorder(pkg.Declaration(function)) {
			switch n := node.(type) {
			case *ast.SelectorExpr:
				selected[n.Sel.Name] = true
			case *ast.CallExpr:
				if call, ok := builtinCall(pkg.TypesInfo, n); ok {
					e.Builtins = append(e.Builtins, call)
				}
			}
		}
	}
	slices.SortFunc(e.Builtins, func(a, b BuiltinCall) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), a.Arguments-b.Arguments, compareBools(a.Float, b.Float))
	})
	// A function that hides a built-in one must accept all its calls, so one of them tells.
	e.Builtins = slices.CompactFunc(e.Builtins, func(a, b BuiltinCall) bool { return a.Name == b.Name })

	for _, name := range pkg.Types.Scope().Names() {
		object := pkg.Types.Scope().Lookup(name)
		named, ok := object.Type().(*types.Named)
		if !ok || named.Obj() != object || !r.objects[object] || !slices.Contains(e.Files, fileOf(pkg, object)) {
			continue
		}
		for selection := range types.NewMethodSet(types.NewPointer(named)).Methods() {
			method, depth := selection.Obj(), len(selection.Index())-1
			if canHide := method.Exported() || method.Pkg() == pkg.Types; depth > 0 && canHide && (selected[method.Name()] || pkg.importable() && method.Exported()) {
				e.Promoted = append(e.Promoted, Promotion{named, method.Name(), depth})
			}
		}
	}
	return e
}

func builtinCall(info *types.Info, e *ast.CallExpr) (BuiltinCall, bool) {
	builtin, ok := typeutil.Callee(info, e).(*types.Builtin)
	if !ok || info.TypeOf(e) == nil {
		return BuiltinCall{}, false
	}
	var result types.BasicInfo
	if basic, ok := info.TypeOf(e).Underlying().(*types.Basic); ok {
		result = basic.Info()
	}
	call := BuiltinCall{builtin.Name(), len(e.Args), result&types.IsFloat != 0}
	return call, slices.Contains([]string{"len", "min", "max", "panic"}, call.Name) && result&types.IsString == 0
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

func fileOf(pkg *Package, object types.Object) string {
	return filepath.Base(pkg.Fset.File(object.Pos()).Name())
}

// unembeddable returns why Go cannot embed one of a package's files, if it cannot.
func unembeddable(pkg *Package, name string) (why string) {
	if module.CheckFilePath(name) != nil {
		return "named in a way that not every system allows"
	}
	info, err := os.Lstat(filepath.Join(pkg.Dir, name))
	if err == nil && !info.Mode().IsRegular() && !strings.Contains(os.Getenv("GODEBUG"), "embedfollowsymlinks=1") {
		return "a symbolic link"
	}
	return ""
}

func registers(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, SourceFile))
	return err == nil
}

var embedDirective = regexp.MustCompile(`(?m)^//go:embed (.*)$`)

// embeds reports whether the SourceFile that is in a directory embeds a file.
func embeds(dir, name string) bool {
	text, _ := os.ReadFile(filepath.Join(dir, SourceFile)) // without it, nothing is embedded
	for _, directive := range embedDirective.FindAllSubmatch(text, -1) {
		for pattern := range strings.FieldsSeq(string(directive[1])) {
			if matches, _ := path.Match(pattern, name); matches {
				return true
			}
		}
	}
	return false
}

// embedsAll reports whether a package of another module has the SourceFile of the first release, which has no guards.
func embedsAll(pkg *Package) bool { return !pkg.Module.Main && embeds(pkg.Dir, "any_test.go") }
