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

	"github.com/lockstep/lockstep/gen/internal/subset"
)

// SourceFile is the name of the generated file in which a package embeds its source, for the check for
// stale code.
const SourceFile = "lockstep_source_gen.go"

// An Embedding describes the contents of a package's SourceFile: which files to embed, and which names
// to guard.
//
// A declaration in a file that is not embedded, or in one that is added later, could shadow a
// predeclared name or a promoted method that the embedded files use. No digest would show that change,
// so package glue writes a guard for each such name: generated code that detects the shadowing.
type Embedding struct {
	Files        []string      // the base names of the files to embed
	Builtins     []BuiltinCall // one call of each built-in function that is used
	NumericTypes []string      // the predeclared numeric types that are used
	Promoted     []Promotion   // the promoted methods that may be used
}

// A BuiltinCall is a call of a built-in function.
type BuiltinCall struct {
	Name      string
	Arguments int
	Float     bool // the result is a float
}

// A Promotion records that Type gets the method named Method through Depth levels of embedded fields,
// and has no method of that name at a shallower level.
type Promotion struct {
	Type   *types.Named
	Method string
	Depth  int
}

// Embedding returns the Embedding of pkg, which must belong to the main module.
func (p *Program) Embedding(pkg *Package) Embedding {
	r, info := p.reachable(pkg), pkg.TypesInfo
	e := Embedding{Files: r.files()}
	// selected holds the names that follow a dot in the embedded code, and the methods that sim calls.
	selected := map[string]bool{"Start": true, "Handle": true, "Finish": true, "Main": true}
	var candidates []types.Type // the types that may have promoted methods
	for _, object := range slices.SortedFunc(maps.Keys(r.objects), func(a, b types.Object) int { return strings.Compare(a.String(), b.String()) }) {
		if function, ok := object.(*types.Func); ok && !r.bodies[function] || !slices.Contains(e.Files, fileOf(pkg, object)) {
			continue
		}
		declaration := pkg.Declaration(object)
		spec, _ := declaration.(*ast.TypeSpec)
		if spec != nil && !spec.Assign.IsValid() {
			candidates = append(candidates, object.Type())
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
				if name, ok := info.Uses[n].(*types.TypeName); ok && name.Pkg() == nil && subset.IsBasic(name.Type(), types.IsNumeric) {
					e.NumericTypes = append(e.NumericTypes, n.Name)
				}
			case *ast.StructType:
				if typ := info.TypeOf(n); typ != nil && (spec == nil || spec.Type != n || spec.Assign.IsValid()) {
					candidates = append(candidates, typ)
				}
			}
		}
	}
	// A function that shadows a built-in one must accept every existing call, so guarding one call is
	// enough.
	slices.SortStableFunc(e.Builtins, func(a, b BuiltinCall) int { return strings.Compare(a.Name, b.Name) })
	e.Builtins = slices.CompactFunc(e.Builtins, func(a, b BuiltinCall) bool { return a.Name == b.Name })
	e.NumericTypes = slices.Compact(slices.Sorted(slices.Values(e.NumericTypes)))

	for _, typ := range candidates {
		for selection := range types.NewMethodSet(types.NewPointer(typ)).Methods() {
			method := selection.Obj()
			if canShadow := method.Exported() || method.Pkg() == pkg.Types; canShadow && (selected[method.Name()] || pkg.importable() && method.Exported()) {
				e.addPromotion(typ, method.Name(), len(selection.Index())-1)
			}
		}
	}
	return e
}

// addPromotion records that typ has the named method through depth levels of embedded fields. If no
// other file can name typ, no other file can add a method to it either, so its embedded types are
// recorded instead.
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

// builtinCall describes e, and reports whether it is a call of a built-in function that unified code can
// make.
func builtinCall(info *types.Info, e *ast.CallExpr) (BuiltinCall, bool) {
	builtin, ok := typeutil.Callee(info, e).(*types.Builtin)
	if !ok || info.TypeOf(e) == nil {
		return BuiltinCall{}, false
	}
	result := info.TypeOf(e)
	call := BuiltinCall{builtin.Name(), len(e.Args), subset.IsBasic(result, types.IsFloat)}
	return call, subset.AllowsBuiltin(call.Name) && !subset.IsBasic(result, types.IsString)
}

// fileOf returns the base name of the file that declares object.
func fileOf(pkg *Package, object types.Object) string {
	return filepath.Base(pkg.Fset.File(object.Pos()).Name())
}

// whyNotEmbeddable returns the reason why go:embed cannot embed the named file of pkg, or "" if it can.
func whyNotEmbeddable(pkg *Package, name string) (why string) {
	if module.CheckFilePath(name) != nil {
		return "named in a way that not every system allows"
	}
	info, err := os.Lstat(filepath.Join(pkg.Dir, name))
	if err == nil && !info.Mode().IsRegular() && !strings.Contains(os.Getenv("GODEBUG"), "embedfollowsymlinks=1") {
		return "a symbolic link"
	}
	return ""
}

// hasSourceFile reports whether the package in dir has a SourceFile.
func hasSourceFile(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, SourceFile))
	return err == nil
}

var embedDirective = regexp.MustCompile(`(?m)^//go:embed (.*)$`)

// embeds reports whether the SourceFile in dir embeds the named file.
func embeds(dir, name string) bool {
	text, _ := os.ReadFile(filepath.Join(dir, SourceFile)) // if the file is missing, nothing is embedded
	for _, directive := range embedDirective.FindAllSubmatch(text, -1) {
		for pattern := range strings.FieldsSeq(string(directive[1])) {
			if matches, _ := path.Match(pattern, name); matches {
				return true
			}
		}
	}
	return false
}

// embedsEveryFile reports whether pkg belongs to another module and has a SourceFile from Lockstep's
// first release. Such a file embeds all of the package's Go files, and has no guards. Only its pattern
// matches the name of an arbitrary test file.
func embedsEveryFile(pkg *Package) bool { return !pkg.Module.Main && embeds(pkg.Dir, "any_test.go") }
