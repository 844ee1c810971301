package author_test

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/author"
)

const seeds = 100

func ExampleProgram() {
	source := author.Program("trial", 8)
	fmt.Println(strings.HasPrefix(source, "package trial\n"), strings.Count(source, "//lockstep:unify\n"))
	// Output: true 1
}

func ExampleModel() {
	source := author.Model("trial", 7)
	fmt.Println(strings.Contains(source, "//lockstep:unify\ntype Model7 struct"))
	// Output: true
}

// forBoth runs a test on the sources of programs, and on those of models.
func forBoth(t *testing.T, test func(t *testing.T, source func(seed uint64) string)) {
	for name, write := range map[string]func(string, uint64) string{"programs": author.Program, "models": author.Model} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, func(seed uint64) string { return write("p", seed) })
		})
	}
}

func TestASeedNamesOneSource(t *testing.T) {
	t.Parallel()
	forBoth(t, func(t *testing.T, source func(uint64) string) {
		for seed := range uint64(seeds) {
			if first, second := source(seed), source(seed); first != second {
				t.Fatalf("seed %d gave\n%s\nand then\n%s", seed, first, second)
			}
		}
	})
}

func TestSourcesAreSmall(t *testing.T) {
	t.Parallel()
	forBoth(t, func(t *testing.T, source func(uint64) string) {
		var lengths []int
		for seed := range uint64(seeds) {
			lengths = append(lengths, strings.Count(source(seed), "\n"))
		}
		slices.Sort(lengths)
		if median := lengths[seeds/2]; median < 20 || median > 180 {
			t.Errorf("the median source has %d lines, want 20 to 180", median)
		}
	})
}

// A cachingImporter saves the source importer from running the go command for each file's imports.
type cachingImporter struct {
	source   types.Importer
	packages map[string]*types.Package
}

func (c cachingImporter) Import(path string) (pkg *types.Package, err error) {
	if c.packages[path] == nil {
		c.packages[path], err = c.source.Import(path)
	}
	return c.packages[path], err
}

func TestSourcesTypeCheckInOnePackage(t *testing.T) {
	t.Parallel()
	forBoth(t, func(t *testing.T, source func(uint64) string) {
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
		imports := cachingImporter{importer.ForCompiler(positions, "source", nil), map[string]*types.Package{}}
		config := types.Config{Importer: imports, Error: func(err error) { t.Error(err) }}
		_, _ = config.Check("p", positions, files, nil) // Error has had them all
	})
}
