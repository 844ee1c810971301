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

const seeds = 300

func ExampleProgram() {
	source := author.Program("trial", 7)
	fmt.Println(strings.HasPrefix(source, "package trial\n"), strings.Count(source, "//lockstep:unify\n"))
	// Output: true 1
}

func TestASeedNamesOneProgram(t *testing.T) {
	t.Parallel()
	for seed := range uint64(seeds) {
		first, second := author.Program("p", seed), author.Program("p", seed)
		if first != second {
			t.Fatalf("seed %d gave\n%s\nand then\n%s", seed, first, second)
		}
	}
}

func TestProgramsAreSmall(t *testing.T) {
	t.Parallel()
	var lengths []int
	for seed := range uint64(seeds) {
		lengths = append(lengths, strings.Count(author.Program("p", seed), "\n"))
	}
	slices.Sort(lengths)
	if median := lengths[seeds/2]; median < 20 || median > 70 {
		t.Errorf("the median program has %d lines, want 20 to 70", median)
	}
}

func TestProgramsTypeCheckInOnePackage(t *testing.T) {
	t.Parallel()
	var (
		positions = token.NewFileSet()
		files     []*ast.File
	)
	for seed := range uint64(seeds) {
		file, err := parser.ParseFile(positions, fmt.Sprintf("seed%d.go", seed), author.Program("p", seed), 0)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	config := types.Config{Importer: importer.ForCompiler(positions, "source", nil)}
	if _, err := config.Check("p", positions, files, nil); err != nil {
		t.Error(err)
	}
}
