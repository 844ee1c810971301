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

// A translation holds the optimized kernels of one package, ready for the back ends.
type translation struct {
	pkg     *load.Package
	glue    glue.Package  // the kernels, as package glue takes them
	sources *load.Sources // the source files on which the kernels depend
}

// translate translates and optimizes the marked functions and models of pkg. Errors in the source are
// added to g.problems. The returned error means a failure of the generator itself.
func (g *generator) translate(pkg *load.Package) (translation, error) {
	marks, problems := g.program.Marks(pkg)
	g.problems = append(g.problems, problems...)
	t := translation{pkg, glue.Package{Package: pkg.Types, Kinds: map[*types.TypeName]map[uint8]string{}}, g.program.NewSources()}
	kernels := map[*types.Func]*frontend.Kernel{} // of the marked functions and methods, but not of models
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
			t.glue.Kinds[group[0].Model] = g.program.EventKindNames(functions)
			t.glue.Kernels = append(t.glue.Kernels, translated...)
			continue
		}
		for _, k := range translated {
			kernels[k.Func] = k
		}
	}
	// Grouping has reordered the functions, so list their kernels in the order of the source again.
	for _, m := range marks {
		if k := kernels[m.Func]; k != nil {
			t.glue.Kernels = append(t.glue.Kernels, k)
		}
	}
	if len(g.problems) == 0 {
		g.problems = glue.NameClashes(g.program.Fset, t.glue)
	}
	return t, nil
}

// byReceiver splits marks into the groups that must be optimized together: the methods of one type, the
// steps of one model, or a single function.
func byReceiver(marks []load.Marked) (groups [][]load.Marked) {
	groupIndex := map[load.GroupKey]int{}
	for _, m := range marks {
		i, known := groupIndex[m.GroupKey()]
		if !known {
			i, groups = len(groups), append(groups, nil)
			groupIndex[m.GroupKey()] = i
		}
		groups[i] = append(groups[i], m)
	}
	return groups
}

// translateGroup returns the optimized kernels of one group from byReceiver, or none if the source has
// errors.
func (g *generator) translateGroup(marks []load.Marked, sources *load.Sources) ([]*frontend.Kernel, error) {
	// A receiver's slice can be kept in rows, where the lanes' copies of each word lie side by side, or
	// stay an ordinary Go slice in each lane. Which is faster depends on how all the receiver's methods
	// index it. So translate first with every slice in rows, and again only if some slice is better left
	// as a Go slice.
	options := frontend.Options{Program: g.program, Sources: sources, InRows: func(int64) bool { return true }}
	kernels, err := g.translateAndOptimize(marks, options)
	if len(kernels) == 0 || len(kernels[0].RowSlices) == 0 {
		return kernels, err
	}
	options.InRows = frontend.ChooseRowSlices(kernels)
	if !slices.ContainsFunc(kernels[0].RowSlices, func(r frontend.RowSlice) bool { return !options.InRows(r.Offset) }) {
		return kernels, nil
	}
	return g.translateAndOptimize(marks, options)
}

// translateAndOptimize runs the front end and the optimizer once over a group. It adds errors in the
// source to g.problems, and returns no kernels if that list is not empty.
func (g *generator) translateAndOptimize(marks []load.Marked, options frontend.Options) ([]*frontend.Kernel, error) {
	var (
		kernels  []*frontend.Kernel
		funcs    []*tree.Func
		features frontend.Features
	)
	options.Fields = new(frontend.FieldSet)
	for _, m := range marks {
		k, problems := frontend.Translate(options, m)
		g.problems = append(g.problems, problems...)
		if k != nil {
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
		k.CompactFaults()
	}
	return kernels, nil
}
