// Package testkernels generates the kernels of the models that only tests and benchmarks
// run, and of some examples. Those kernels are large, so they are not committed.
//
// A test package calls [Ensure] from its TestMain. Ensure generates the kernels outside the
// source tree, builds the test binary again with them and with the build tag testkernels,
// and runs that binary in place of its own.
//
// The build tag says that the kernels are already part of the build. Test files that name generated
// functions or types need it as a build constraint. Set it by hand where the first binary
// must be the one that runs, as under an emulator or a debugger, and to measure coverage:
//
//	go generate ./...
//	go test -tags testkernels ./...
//
// The generator runs as a command of its own, built for the machine of the go command. So
// it is not linked into test binaries, and -race or an emulator does not slow it down.
package testkernels

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// tag is the build tag of a test binary that contains its kernels.
const tag = "testkernels"

// A Set is a group of packages whose kernels are generated and cached together. Its
// value is their package pattern, relative to the module's root.
type Set string

// The sets whose kernels are not committed. The file .gitignore lists them too.
const (
	Bench Set = "./bench"
	Zoo   Set = "./bench/zoo/..."
	Suite Set = "./sim/internal/suite"

	ProcessSuite    Set = "./process/internal/suite"
	ProcessExamples Set = "./examples/processes/..."
	Impatient       Set = "./examples/impatient"
	Inventory       Set = "./examples/inventory"
	Repair          Set = "./examples/repair"
)

// All lists every set.
var All = []Set{Bench, Zoo, Suite, ProcessSuite, ProcessExamples, Impatient, Inventory, Repair}

// holdsKernel reports whether name is that of a generated file in one of the set's
// packages. The name is relative to the module's root, with slashes.
func (s Set) holdsKernel(name string) bool {
	dir, recursive := strings.CutSuffix(strings.TrimPrefix(string(s), "./"), "/...")
	return isGenerated(name) && (path.Dir(name) == dir || recursive && strings.HasPrefix(name, dir+"/"))
}

// isGenerated reports whether a file has the name of one that the generator writes.
func isGenerated(name string) bool {
	matches, _ := path.Match("*lockstep_*gen*", path.Base(name)) // the pattern is valid
	return matches
}

// Write writes the kernels of the sets below dir, each file at the path that it has in the
// module. The working directory must be in the module.
func Write(ctx context.Context, dir string, sets ...Set) error {
	m, err := findModule(ctx)
	if err != nil {
		return err
	}
	g, err := m.generate(ctx, sets)
	if err != nil {
		return err
	}
	return g.kernels.write(dir)
}

// BuildTest builds the test binary of the package pkg, such as "./bench", with the kernels of
// the sets, and returns its path. The binary and the kernels go into dir, as with [Write].
func BuildTest(ctx context.Context, dir, pkg string, sets ...Set) (binary string, _ error) {
	m, err := findModule(ctx)
	if err != nil {
		return "", err
	}
	g, err := m.generate(ctx, sets)
	if err != nil {
		return "", err
	}
	return m.buildTest(ctx, dir, pkg, g, buildConfig{})
}

// files maps the paths of files to their contents. The paths are relative to the
// module's root, with slashes.
type files map[string][]byte

// write creates the files below dir. It does not touch a file that has the right
// contents already, since another process may be compiling it.
func (f files) write(dir string) error {
	for name, text := range f {
		target := filepath.Join(dir, name)
		if old, err := os.ReadFile(target); err == nil && bytes.Equal(old, text) {
			continue
		}
		if err := errors.Join(os.MkdirAll(filepath.Dir(target), 0o777), os.WriteFile(target, text, 0o666)); err != nil {
			return err
		}
	}
	return nil
}
