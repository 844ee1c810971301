package codegen_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

var (
	programCount = flag.Int("programs", 32, "how many random programs to run")
	emulator     = flag.String("emulator", "", "a command that runs an amd64 program on another CPU, such as one with AVX-512")
	firstSeed    = flag.Uint64("seed", 0, "the seed of the first")
)

var (
	scratchDirs = codegen.OutputDirs{Code: "code", Frames: "frame"}
	widths      = map[string]int{"avx512": 8, "avx2": 4, "neon": 2, "go": 1} // the lanes in a vector, by ISA
)

// must duplicates testkit's, because testkit would not build while the generated files are broken.
func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestRandomPrograms(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it builds a program")
	}
	var (
		programs []program
		inputs   []memory
		group    = codegen.Group{Name: "random"}
	)
	for i := range uint64(*programCount) {
		seed := *firstSeed + i
		g := generator{Rand: rand.New(rand.NewPCG(seed, 0)), varCount: []int{2, 4, 9, maxVariables}[seed%4], paired: seed%3 == 0}
		g = g.withRoutines(g.IntN(4))
		p := program{g.varCount, g.paired, g.routines, g.randomSequence(30, 3)}
		programs, inputs = append(programs, p), append(inputs, randomMemory(g.Rand))
		group.Kernels = append(group.Kernels, codegen.Kernel{Name: fmt.Sprint("Seed", seed, "X"), Doc: "is random.", Body: p.build})
	}
	files, err := codegen.Files(scratchDirs, []codegen.Group{group})
	must(t, err)
	files["inputs.json"], err = json.Marshal(inputs)
	must(t, err)
	dir := scratchModule(t, files, group.Kernels)

	check := func(t *testing.T, arch string, flags ...string) {
		outputs := runDriver(t, dir, arch, flags)
		if len(outputs["go"]) != len(programs) {
			t.Fatalf("%d of %d programs ran", len(outputs["go"]), len(programs))
		}
		for isa, results := range outputs {
			t.Logf("%d programs ran on %s", len(results), isa)
			for i, got := range results {
				if difference := got.difference(programs[i].run(inputs[i], widths[isa])); difference != "" {
					t.Errorf("%s on %s: %s", group.Kernels[i].Name, isa, difference)
				}
			}
		}
	}
	t.Run("native", func(t *testing.T) { check(t, runtime.GOARCH) })
	if *emulator != "" {
		t.Run("emulated amd64", func(t *testing.T) { check(t, "amd64", "-exec", *emulator) })
	}
	t.Run("emulated arm64", func(t *testing.T) {
		if os.Getenv("LOCKSTEP_TEST_FULL") == "" {
			t.Skip("it is slow; set LOCKSTEP_TEST_FULL=1")
		}
		check(t, "arm64", "-exec", "qemu-aarch64")
	})
}

// difference describes the first difference between got and want, or returns "".
func (got memory) difference(want memory) string {
	for i, w := range want.Words {
		if got.Words[i] != w {
			return fmt.Sprintf("word %d is %#x, want %#x", i, got.Words[i], w)
		}
	}
	if !slices.Equal(got.Halves, want.Halves) || got.Yields != want.Yields {
		return fmt.Sprintf("halves %x after %d yields, want %x after %d", got.Halves, got.Yields, want.Halves, want.Yields)
	}
	return ""
}

// scratchModule returns a directory with the generated files, the driver, and
// copies of the parts of this module that they import.
func scratchModule(t *testing.T, files map[string][]byte, kernels []codegen.Kernel) string {
	const root, module = "../../..", "github.com/lockstep/lockstep"
	dir := t.TempDir()
	for _, pkg := range []string{"cpufeat", "internal/kernel/exit"} {
		must(t, os.CopyFS(filepath.Join(dir, pkg), os.DirFS(filepath.Join(root, pkg))))
	}
	must(t, os.CopyFS(filepath.Join(dir, "lanes/rt"), os.DirFS("testdata/rt")))
	for _, name := range []string{root + "/go.mod", root + "/go.sum", "testdata/driver.go"} {
		text, err := os.ReadFile(name)
		must(t, err)
		files[filepath.Base(name)] = text
	}
	list := fmt.Appendf(nil, "package main\nimport (\"%[1]s/code\"; \"%[1]s/cpufeat\"; \"%[1]s/frame\")\nvar kernels = []func(cpufeat.ISA, *memory){\n", module)
	for _, k := range kernels {
		list = fmt.Appendf(list, "func(isa cpufeat.ISA, m *memory) { finish(isa, m, code.%s, &frame.%[1]s{Words: m.Words, Halves: m.Halves, Table: m.table()}) },\n", k.Name)
	}
	files["kernels.go"] = append(list, '}')

	for name, text := range files {
		must(t, os.MkdirAll(filepath.Join(dir, filepath.Dir(name)), 0o777))
		must(t, os.WriteFile(filepath.Join(dir, name), text, 0o666))
	}
	return dir
}

// runDriver builds and runs the driver for arch, and returns each program's final memory, by ISA.
func runDriver(t *testing.T, dir, arch string, flags []string) (outputs map[string][]memory) {
	var stderr strings.Builder
	driver := exec.CommandContext(t.Context(), "go", slices.Concat([]string{"run"}, flags, []string{"."})...)
	driver.Dir, driver.Env = dir, append(os.Environ(), "GOARCH="+arch, "GOWORK=off", "CGO_ENABLED=0")
	driver.Stderr = &stderr
	output, err := driver.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &stderr)
	}
	must(t, json.Unmarshal(output, &outputs))
	return outputs
}

func TestFieldsMayNotDependOnTheTarget(t *testing.T) {
	t.Parallel()
	_, err := codegen.Files(scratchDirs, []codegen.Group{{Name: "bad", Kernels: []codegen.Kernel{
		{Name: "Bad", Body: func(b *ir.Builder) { b.Param(fmt.Sprint("Width", b.Width), "") }},
	}}})
	if err == nil || !strings.Contains(err.Error(), "Bad: the frame's fields depend on the target") {
		t.Errorf("got the error %v", err)
	}
}
