package randprog_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/lockstep/lockstep/gen/internal/randprog"
)

const seeds = 200

func ExampleProgram() {
	source := randprog.Program("trial", 8)
	fmt.Println(strings.HasPrefix(source, "package trial\n"), strings.Count(source, "//lockstep:unify\n"))
	// Output: true 1
}

func ExampleModel() {
	source := randprog.Model("trial", 7)
	fmt.Println(strings.Contains(source, "//lockstep:unify\ntype Model7 struct"))
	// Output: true
}

// forProgramsAndModels runs a test on the sources of programs, and on those of both kinds of model.
func forProgramsAndModels(t *testing.T, test func(t *testing.T, source func(seed uint64) string)) {
	for name, write := range map[string]func(string, uint64) string{"programs": randprog.Program, "models": randprog.Model, "processes": randprog.ProcessModel} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, func(seed uint64) string { return write("p", seed) })
		})
	}
}

func TestASeedNamesOneSource(t *testing.T) {
	t.Parallel()
	forProgramsAndModels(t, func(t *testing.T, source func(uint64) string) {
		for seed := range uint64(seeds) {
			if first, second := source(seed), source(seed); first != second {
				t.Fatalf("seed %d gave\n%s\nand then\n%s", seed, first, second)
			}
		}
	})
}

func TestSourcesAreSmall(t *testing.T) {
	t.Parallel()
	forProgramsAndModels(t, func(t *testing.T, source func(uint64) string) {
		var lengths []int
		for seed := range uint64(seeds) {
			lengths = append(lengths, strings.Count(source(seed), "\n"))
		}
		slices.Sort(lengths)
		if median := lengths[seeds/2]; median < 20 || median > 220 {
			t.Errorf("the median source has %d lines, want 20 to 220", median)
		}
	})
}

// libraries imports the packages that a source may use.
type libraries []*packages.Package

func (l libraries) Import(path string) (*types.Package, error) {
	for _, pkg := range l {
		if pkg.PkgPath == path {
			return pkg.Types, nil
		}
	}
	return nil, fmt.Errorf("%s is not loaded", path)
}

func TestSourcesTypeCheckInOnePackage(t *testing.T) {
	t.Parallel()
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, "math", "math/bits", "../../../process", "../../../random", "../../../sim")
	if err != nil {
		t.Fatal(err)
	}
	forProgramsAndModels(t, func(t *testing.T, source func(uint64) string) {
		var (
			positions = token.NewFileSet()
			files     []*ast.File
		)
		for seed := range uint64(seeds) {
			file, err := parser.ParseFile(positions, fmt.Sprintf("seed%d.go", seed), source(seed), 0)
			if err != nil {
				t.Fatal(err)
			}
			files = append(files, file)
		}
		config := types.Config{Importer: libraries(loaded), Error: func(err error) { t.Error(err) }}
		_, _ = config.Check("p", positions, files, nil) // config.Error has reported every error
	})
}
