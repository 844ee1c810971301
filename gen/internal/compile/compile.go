// Package compile takes kernels through every back end, and writes the Go that
// declares their frames and chooses among their forms.
package compile

import (
	"fmt"
	"path"
	"strings"
)

// A Group is the kernels that share their generated files.
type Group struct {
	Name    string
	Kernels []Kernel
}

// A Layout says where the packages of Lockstep's own kernels lie, relative to the
// module's root: one declares the frames, and the other holds the code. The last
// element of Frames must be "frame".
type Layout struct{ Code, Frames string }

var library = Dialect{Generator: "lockstep/gen", Frame: "frame.", Exit: "exit."}

// Files returns the files of both packages by their paths from the module's root.
func Files(layout Layout, groups []Group) (map[string][]byte, error) {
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
		stem := path.Join(layout.Code, g.Name+"_gen")
		for arch, text := range assembly {
			files[stem+"_"+arch+".s"] = text
		}
		sources[stem+".go"] = GoFile{Declarations: u.Portable()}
		sources[path.Join(layout.Frames, g.Name+"_gen.go")] = GoFile{Declarations: u.Frames()}
		for i, arch := range Archs {
			dispatch[i].WriteString(u.Dispatch(arch))
		}
	}
	for i, arch := range Archs {
		sources[path.Join(layout.Code, "dispatch_gen_"+arch.Name+".go")] = GoFile{Constraint: arch.Constraint, Declarations: dispatch[i].String()}
	}
	sources[path.Join(layout.Code, "helpers_gen.go")] = GoFile{Declarations: library.Helpers()}

	for name, file := range sources {
		file.Generator, file.Package = library.Generator, path.Base(path.Dir(name))
		file.Imports = map[string]string{
			"math": "math", "bits": "math/bits",
			"cpufeat": Module + "/cpufeat", "exit": Module + "/internal/kernel/exit", "frame": Module + "/" + layout.Frames,
			"rt": Module + "/lanes/rt",
		}
		var err error
		if files[name], err = file.Bytes(); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return files, nil
}
