// Package codegen drives code generation. It builds each kernel for every target, and runs the back
// ends. Each gives one form of the kernel: AVX-512, AVX2, NEON or pure Go. A kernel that counts
// blocks with an ir.Counter also gets a counting form, which is pure Go that does so for a profile.
// The package also writes the Go that declares each kernel's frame (the struct that is its one
// argument), and that dispatches to the form for a given ISA.
//
// [Compile] is the entry point for the kernels that package unify makes from a user's Go, and
// [Files] for Lockstep's own hand-scheduled kernels.
package codegen

import (
	"fmt"
	"path"
	"strings"
)

// A Group is a set of kernels that go into the same generated files.
type Group struct {
	Name    string
	Kernels []Kernel
}

// OutputDirs names the two packages of Lockstep's own kernels, relative to the module's root. Code
// holds the kernels, and Frames declares their frames. The last element of Frames must be "frame".
type OutputDirs struct{ Code, Frames string }

// library is the dialect of Lockstep's own kernels.
var library = Dialect{Generator: "lockstep/gen", Frame: "frame.", Exit: "exit."}

// Files compiles groups, and returns the generated files of both packages, keyed by their paths
// from the module's root.
func Files(dirs OutputDirs, groups []Group) (map[string][]byte, error) {
	files, sources := map[string][]byte{}, map[string]GoFile{}
	dispatch := make([]strings.Builder, len(Archs))
	for _, g := range groups {
		u, err := Compile(library, g.Kernels)
		if err != nil {
			return nil, fmt.Errorf("%s kernels: %w", g.Name, err)
		}
		assembly, err := u.Assembly()
		if err != nil {
			return nil, fmt.Errorf("%s kernels: %w", g.Name, err)
		}
		stem := path.Join(dirs.Code, g.Name+"_gen")
		for arch, text := range assembly {
			files[stem+"_"+arch+".s"] = text
		}
		sources[stem+".go"] = GoFile{Declarations: u.PureGo()}
		sources[path.Join(dirs.Frames, g.Name+"_gen.go")] = GoFile{Declarations: u.Frames()}
		for i, arch := range Archs {
			dispatch[i].WriteString(u.Dispatch(arch))
		}
	}
	for i, arch := range Archs {
		sources[path.Join(dirs.Code, "dispatch_gen_"+arch.Name+".go")] = GoFile{Constraint: arch.Constraint, Declarations: dispatch[i].String()}
	}
	sources[path.Join(dirs.Code, "helpers_gen.go")] = GoFile{Declarations: library.Helpers()}

	for name, file := range sources {
		file.Generator, file.Package = library.Generator, path.Base(path.Dir(name))
		file.Imports = map[string]string{
			"math": "math", "bits": "math/bits",
			"cpufeat": Module + "/cpufeat", "exit": Module + "/internal/kernel/exit", "frame": Module + "/" + dirs.Frames,
			"rt": Module + "/lanes/rt",
		}
		var err error
		if files[name], err = file.Bytes(); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return files, nil
}
