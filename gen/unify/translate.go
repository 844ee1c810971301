package unify

import (
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/gen/internal/glue"
	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/opt"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A translation is a package whose kernels are ready for the back ends.
type translation struct {
	pkg     *load.Package
	glue    glue.Package
	sources *load.Sources
}

// translate notes the faults in a package's source. Its error is one of the generator's own.
func (g *generator) translate(pkg *load.Package) (translation, error) {
	marks, problems := g.program.Marks(pkg)
	g.problems = append(g.problems, problems...)
	t := translation{pkg, glue.Package{Package: pkg.Types, Kinds: map[*types.TypeName]map[uint8]string{}}, g.program.NewSources()}
	kernels := map[*types.Func]*frontend.Kernel{}
	for _, group := range byReceiver(marks) {
		translated, err := g.translateGroup(group, t.sources)
		if err != nil {
			return t, err
		}
		if group[0].Model != nil {
			var functions []*types.Func
			for _, k := range translated {
				functions = append(functions, k.Functions...)
			}
			t.glue.Kinds[group[0].Model] = g.program.KindNames(functions)
			t.glue.Kernels = append(t.glue.Kernels, translated...)
			continue
		}
		for _, k := range translated {
			kernels[k.Func] = k
		}
	}
	for _, m := range marks {
		if k := kernels[m.Func]; k != nil {
			t.glue.Kernels = append(t.glue.Kernels, k)
		}
	}
	if len(g.problems) == 0 {
		g.problems = glue.Clashes(g.program.Fset, t.glue)
	}
	return t, nil
}

// byReceiver groups the methods of each type, and the steps of each model.
func byReceiver(marks []load.Marked) (groups [][]load.Marked) {
	places := map[load.Owner]int{}
	for _, m := range marks {
		i, known := places[m.Owner()]
		if !known {
			i, groups = len(groups), append(groups, nil)
			places[m.Owner()] = i
		}
		groups[i] = append(groups[i], m)
	}
	return groups
}

// translateGroup returns the optimized kernels that share a receiver, unless the source has a fault.
func (g *generator) translateGroup(marks []load.Marked, sources *load.Sources) ([]*frontend.Kernel, error) {
	// Where a receiver keeps a slice depends on how all its methods index it.
	// So the first translation has every slice in rows.
	options := frontend.Options{Program: g.program, Sources: sources, InRows: func(int64) bool { return true }}
	kernels, err := g.optimized(marks, options)
	if len(kernels) == 0 || len(kernels[0].Slices) == 0 {
		return kernels, err
	}
	options.InRows = frontend.WantRows(kernels)
	if !slices.ContainsFunc(kernels[0].Slices, func(r frontend.Row) bool { return !options.InRows(r.Offset) }) {
		return kernels, nil
	}
	return g.optimized(marks, options)
}

func (g *generator) optimized(marks []load.Marked, options frontend.Options) ([]*frontend.Kernel, error) {
	var (
		kernels  []*frontend.Kernel
		funcs    []*tree.Func
		features frontend.Features
	)
	options.Shape = new(frontend.Shape)
	for _, m := range marks {
		k, problems := frontend.Translate(options, m)
		if g.problems = append(g.problems, problems...); k != nil {
			kernels, funcs, features = append(kernels, k), append(funcs, k.Tree), features.Union(k.Features)
		}
	}
	if len(g.problems) > 0 {
		return nil, nil
	}
	for _, k := range kernels {
		k.SetFeatures(features)
	}
	if err := opt.Run(funcs, opt.Options{Verify: g.Verify, PrintAfter: g.PrintAfter, Output: g.Printed}); err != nil {
		return nil, err
	}
	for _, k := range kernels {
		k.NumberFaults()
	}
	return kernels, nil
}
