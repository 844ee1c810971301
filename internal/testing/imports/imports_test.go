package imports

import (
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

const module = "github.com/lockstep/lockstep/"

// layers lists the module's folders from the top down. A folder includes its subfolders, unless they
// are listed too. A package may import from its own folder and from lower layers, but not from another
// folder of its own layer.
var layers = [][]string{
	{"cmd/lockstep", "cmd/unify", "docs"},
	{"bench"},
	{"examples"},
	{"internal/benchmark", "internal/testing"}, // support for benchmarks and tests; see restricted
	{"gen", "pilot"},
	{"qnet"},
	{"parallel"},
	{"process"},
	{"sim"},
	{"calendar"},
	{"hold"},
	{"heap", "orderedlist", "skew", "splay", "skiplist"},
	{"internal/queue"}, // shared by the queues above, which have no common parent but the root
	{"random"},
	{"lanes/rt"}, // generated code passes it a unified.Profile
	{"unified"},
	{"lanes"},
	{"asm"},
	{"cpufeat"},
	{"internal"},
}

// restricted maps a folder to the only folders that may import from it. This keeps the folders
// that are its keys out of a user's program.
var restricted = map[string][]string{
	"gen":                {"cmd/unify", "internal/testing"},
	"internal/benchmark": {"cmd/lockstep", "bench"},
	"internal/testing":   {"bench", "docs"},
}

// folderOf returns the listed folder that a package belongs to, and its layer. The layer is -1 if there is none.
func folderOf(pkg string) (folder string, layer int) {
	for folder = pkg; folder != "."; folder = path.Dir(folder) {
		if layer = slices.IndexFunc(layers, func(l []string) bool { return slices.Contains(l, folder) }); layer >= 0 {
			return folder, layer
		}
	}
	return "", -1
}

// readImports returns, for each Go file that is not a test, the packages of the module that it imports.
// It ignores build constraints, so that it covers every platform.
func readImports(t *testing.T) map[string][]string {
	t.Helper()
	root, imports := os.DirFS("../../.."), map[string][]string{}
	testkit.Must(t, fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		if err != nil {
			return err
		}
		imports[name] = nil
		for _, spec := range file.Imports {
			if pkg, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours {
				imports[name] = append(imports[name], pkg)
			}
		}
		return nil
	}))
	if !slices.Contains(imports["sim/bind.go"], "sim/internal/runner") {
		t.Fatal("the module's imports were not found")
	}
	return imports
}

func TestImportsPointDown(t *testing.T) {
	for file, imports := range readImports(t) {
		from, fromLayer := folderOf(path.Dir(file))
		if fromLayer < 0 {
			t.Errorf("%s is in no layer; add its folder to the table", file)
			continue
		}
		for _, pkg := range imports {
			to, toLayer := folderOf(pkg)
			switch users, isRestricted := restricted[to]; {
			case to == from:
			case toLayer <= fromLayer:
				t.Errorf("%s imports %s, which is not in a lower layer", file, pkg)
			case isRestricted && !slices.Contains(users, from):
				t.Errorf("%s imports %s, which is only for %s", file, pkg, strings.Join(users, " and "))
			}
		}
	}
}

// The generator must build whatever state the generated files are in, so that it can always rewrite them.
func TestTheGeneratorImportsNoKernels(t *testing.T) {
	for file, imports := range readImports(t) {
		for _, pkg := range imports {
			to, _ := folderOf(pkg)
			if strings.HasPrefix(file, "gen/") && to != "gen" && to != "internal" && pkg != "lanes/source" {
				t.Errorf("%s imports %s", file, pkg)
			}
		}
	}
}

func TestAHelperWithOneUserLivesUnderThatUser(t *testing.T) {
	users := map[string]map[string]bool{} // for each package in the root's internal, the set of folders that import it
	for file, imports := range readImports(t) {
		from, _ := folderOf(path.Dir(file))
		for _, pkg := range imports {
			if to, _ := folderOf(pkg); to == "internal" || to == "internal/queue" || to == "internal/benchmark" {
				if users[pkg] == nil {
					users[pkg] = map[string]bool{}
				}
				users[pkg][from] = true
			}
		}
	}
	for pkg, folders := range users {
		if only := slices.Collect(maps.Keys(folders)); len(only) == 1 && !strings.HasPrefix(only[0], "internal") {
			t.Errorf("only %s imports %s; move it to %[1]s/internal", only[0], pkg)
		}
	}
}

// What a model can call is in files of its own, apart from the code that runs it.
func TestSimKeepsItsKernelsApartFromItsRunner(t *testing.T) {
	for file, imports := range readImports(t) {
		if !strings.HasPrefix(file, "sim/model_") && !strings.HasPrefix(file, "sim/internal/compiled/") {
			continue
		}
		for _, pkg := range imports {
			if slices.Contains([]string{"sim/internal/runner", "sim/internal/modelinfo", "sim/internal/estimate"}, pkg) {
				t.Errorf("%s is compiled into kernels, but imports %s", file, pkg)
			}
		}
	}
}
