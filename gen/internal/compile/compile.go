// Package compile takes kernels through every back end and lays the results out
// as the files of two Go packages: one declares the frames, the other holds the
// code and chooses among its forms.
package compile

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/neon"
	"github.com/lockstep/lockstep/gen/internal/portable"
	"github.com/lockstep/lockstep/gen/internal/x86"
)

const (
	module    = "github.com/lockstep/lockstep"
	generator = "lockstep/gen"
)

// A Kernel is the source of one kernel.
type Kernel struct {
	Name string // exported; names both its frame and its function
	Doc  string // completes a sentence that starts with the name
	Body func(*ir.Builder)
}

// symbol returns the name of the kernel's form for one ISA.
func (k Kernel) symbol(isa string) string { return strings.ToLower(k.Name[:1]) + k.Name[1:] + isa }

// A Group is the kernels that share their generated files.
type Group struct {
	Name    string
	Kernels []Kernel
}

// A Layout says where the two packages lie, relative to the module's root.
// The last element of Frames must be "frame".
type Layout struct{ Code, Frames string }

// Files returns the generated files by their paths from the module's root.
// The same kernels always give the same bytes.
func Files(layout Layout, groups []Group) (map[string][]byte, error) {
	out := &output{layout: layout, files: map[string][]byte{}}
	var all []Kernel
	for _, g := range groups {
		if err := out.group(g); err != nil {
			return nil, fmt.Errorf("%s kernels: %w", g.Name, err)
		}
		all = append(all, g.Kernels...)
	}
	return out.files, out.dispatch(all)
}

type output struct {
	layout Layout
	files  map[string][]byte
}

func (out *output) group(g Group) error {
	amd64, arm64, plain := x86.NewFile(), new(neon.File), new(portable.File)
	backEnds := []struct {
		isa    string
		target ir.Target
		add    func(string, *ir.Func) error
	}{
		{"AVX512", x86.AVX512, amd64.Add},
		{"AVX2", x86.AVX2, amd64.Add},
		{"NEON", neon.Target, arm64.Add},
		{"Go", portable.Target, plain.Add},
	}

	var frames strings.Builder
	for _, k := range g.Kernels {
		var forms []*ir.Frame
		for _, back := range backEnds {
			f := ir.Build(k.Name, back.target, k.Body)
			if err := back.add(k.symbol(back.isa), f); err != nil {
				return err
			}
			forms = append(forms, f.Frame)
		}
		frame, err := common(forms)
		if err != nil {
			return fmt.Errorf("%s: %w", k.Name, err)
		}
		frames.WriteString(frameType(k, frame))
	}

	stem := path.Join(out.layout.Code, g.Name+"_gen")
	var err error
	if out.files[stem+"_amd64.s"], err = amd64.Bytes(generator); err != nil {
		return err
	}
	out.files[stem+"_arm64.s"] = arm64.Bytes(generator)
	if err := out.goFile(stem+".go", "", plain.Declarations()); err != nil {
		return err
	}
	return out.goFile(path.Join(out.layout.Frames, g.Name+"_gen.go"), "", frames.String())
}

// common returns a frame that serves all the forms of a kernel. They may differ
// only in how much State they need.
func common(forms []*ir.Frame) (*ir.Frame, error) {
	widest := slices.MaxFunc(forms, func(a, b *ir.Frame) int { return a.State.Len - b.State.Len })
	for _, form := range forms {
		if !slices.EqualFunc(form.Fields, widest.Fields, func(a, b *ir.Field) bool { return *a == *b }) {
			return nil, errors.New("the frame's fields depend on the target")
		}
	}
	return widest, nil
}
