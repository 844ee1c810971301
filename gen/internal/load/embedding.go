package load

import (
	"go/ast"
	"go/types"
	"maps"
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
// yet to be written, could hide a predeclared name or a promoted method. So those are listed too, to be guarded.
type Embedding struct {
	Files    []string
	Builtins []BuiltinCall
	Numbers  []string // the predeclared types of numbers
	Promoted []Promotion
}

// A BuiltinCall is a call of a built-in function.
type BuiltinCall struct {
	Name      string
	Arguments int
	Float     bool // its result is one
}

// A Promotion says that a type has a method of a name only through so many embedded fields, or more.
type Promotion struct {
	Type   *types.Named
	Method string
	Depth  int
}

// Embedding returns that of a package of the main module.
func (p *Program) Embedding(pkg *Package) Embedding {
	r, info := p.readable(pkg), pkg.TypesInfo
	e, selected := Embedding{Files: r.files()}, map[string]bool{"Start": true, "Handle": true, "Finish": true}
	var structs []types.Type
	for _, object := range slices.SortedFunc(maps.Keys(r.objects), func(a, b types.Object) int { return strings.Compare(a.String(), b.String()) }) {
		if function, ok := object.(*types.Func); ok && !r.bodies[function] || !slices.Contains(e.Files, fileOf(pkg, object)) {
			continue
		}
		declaration := pkg.Declaration(object)
		spec, _ := declaration.(*ast.TypeSpec)
		if spec != nil && !spec.Assign.IsValid() {
			structs = append(structs, object.Type())
		}
		for node := range ast.Preorder(declaration) {
			switch n := node.(type) {
			case *ast.SelectorExpr:
				selected[n.Sel.Name] = true
			case *ast.CallExpr:
				if call, ok := builtinCall(info, n); ok {
					e.Builtins = append(e.Builtins, call)
				}
			case *ast.Ident:
				if name, ok := info.Uses[n].(*types.TypeName); ok && name.Pkg() == nil && infoOf(name.Type())&types.IsNumeric != 0 {
					e.Numbers = append(e.Numbers, n.Name)
				}
			case *ast.StructType:
				if typ := info.TypeOf(n); typ != nil && (spec == nil || spec.Type != n || spec.Assign.IsValid()) {
					structs = append(structs, typ)
				}
			}
		}
	}
	// A function that hides a built-in one must accept all its calls, so one of them tells.
	slices.SortStableFunc(e.Builtins, func(a, b BuiltinCall) int { return strings.Compare(a.Name, b.Name) })
	e.Builtins = slices.CompactFunc(e.Builtins, func(a, b BuiltinCall) bool { return a.Name == b.Name })
	e.Numbers = slices.Compact(slices.Sorted(slices.Values(e.Numbers)))

	for _, typ := range structs {
		for selection := range types.NewMethodSet(types.NewPointer(typ)).Methods() {
			method := selection.Obj()
			if canHide := method.Exported() || method.Pkg() == pkg.Types; canHide && (selected[method.Name()] || pkg.importable() && method.Exported()) {
				e.addPromotion(typ, method.Name(), len(selection.Index())-1)
			}
		}
	}
	return e
}

// addPromotion notes a method that a type has at a depth. A type that no other file can name gains
// no method itself, so its embedded types stand in for it.
func (e *Embedding) addPromotion(typ types.Type, method string, depth int) {
	if pointer, ok := types.Unalias(typ).(*types.Pointer); ok {
		typ = pointer.Elem()
	}
	named, _ := types.Unalias(typ).(*types.Named)
	structure, _ := typ.Underlying().(*types.Struct)
	switch {
	case depth == 0, types.IsInterface(typ):
	case named != nil && named.Obj().Parent() == named.Obj().Pkg().Scope():
		if p := (Promotion{named.Origin(), method, depth}); !slices.Contains(e.Promoted, p) {
			e.Promoted = append(e.Promoted, p)
		}
	case structure != nil:
		for field := range structure.Fields() {
			if field.Embedded() {
				e.addPromotion(field.Type(), method, depth-1)
			}
		}
	}
}

func infoOf(typ types.Type) types.BasicInfo {
	if basic, ok := typ.Underlying().(*types.Basic); ok {
		return basic.Info()
	}
	return 0
}

func builtinCall(info *types.Info, e *ast.CallExpr) (BuiltinCall, bool) {
	builtin, ok := typeutil.Callee(info, e).(*types.Builtin)
	if !ok || info.TypeOf(e) == nil {
		return BuiltinCall{}, false
	}
	result := infoOf(info.TypeOf(e))
	call := BuiltinCall{builtin.Name(), len(e.Args), result&types.IsFloat != 0}
	return call, slices.Contains([]string{"len", "min", "max", "panic"}, call.Name) && result&types.IsString == 0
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
