package glue

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/gen/internal/lower"
	"github.com/lockstep/lockstep/gen/internal/opt"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A model has no lane form for users to call. Instead, an init function registers its steps (the
// kernels start, advance and finish) with the run time under the model's type, and package sim looks
// them up there.

// pairBelow returns lower.Options.PairBelow for k: the register pressure below which k processes two
// vectors at a time, or 0 for the target's default.
func pairBelow(k *frontend.Kernel) int {
	switch {
	case k.Model == nil:
		return 0
	case k.Name() == "finish":
		return 1 // in effect never: finish runs too seldom to be worth twice the code
	}
	return 56 // most live values are state that an event touches once, so spills cost little
}

// registration returns the init function that registers the steps of model. It relies on the order of
// w.Kernels: first the model's vector steps, and then their pure-Go forms in the same order.
func (w *writer) registration(model *types.TypeName) string {
	kernels := slices.DeleteFunc(slices.Clone(w.Kernels), func(k *frontend.Kernel) bool { return k.Model != model })
	vector, pureGo := kernels[:len(kernels)/2], kernels[len(kernels)/2:]
	var text strings.Builder
	fmt.Fprintf(&text, "\nfunc init() {\n_rt.RegisterModel[%s](_rt.Model{\nRows: %s,\n", model.Name(), describeRows(vector, readOnlySlices(kernels)))
	if vector[0].CanReport {
		text.WriteString("CanReport: true,\n")
	}
	if names := w.Kinds[model]; len(names) > 0 {
		text.WriteString("Kinds: []string{")
		for _, kind := range slices.Sorted(maps.Keys(names)) {
			fmt.Fprintf(&text, "%d: %q, ", kind, names[kind])
		}
		text.WriteString("},\n")
	}
	text.WriteString("}")
	for i, k := range vector {
		fmt.Fprintf(&text, ", _rt.Step{\nKernel: &_kernel%s,\nInLanes: %s,\nPureGo: %s,\n}", w.symbol(k), w.stepInLanes(k, slicesInRows(vector)), w.pureGoStep(pureGo[i]))
	}
	return text.String() + ")\n}\n"
}

func hasRegion(k *frontend.Kernel, name string) bool {
	return slices.ContainsFunc(k.Tree.Regions, func(r *tree.Region) bool { return r.Name == name })
}

// stepForm returns a formWriter for the step k, with the frame's fields that both the vector form and
// the pure-Go form need.
func (w *writer) stepForm(k *frontend.Kernel) *formWriter {
	f := &formWriter{writer: w, k: k}
	f.addTableFields()
	if hasRegion(k, opt.VariatesRegion) {
		buffers := "_rt.VariateWords()"
		if k.PureGo {
			buffers = "_rt.Variates()"
		}
		f.fields = append(f.fields, opt.VariatesRegion+" = "+buffers)
	}
	return f
}

// stepInLanes returns a function literal that runs the vector step k on an rt.Bank, which holds a
// replication in each lane. A kernel returns early when it needs Go to do something, such as grow a
// slice. The literal serves each such request, and resumes the kernel. headers is the result of
// slicesInRows.
func (w *writer) stepInLanes(k *frontend.Kernel, headers []int64) string {
	f := w.stepForm(k)
	f.line("func(_call *_rt.Call, _bank *_rt.Bank) {")
	f.fields = append(f.fields, "Self = _bank.Self")
	for _, p := range k.Args { // only advance has an argument: the most events that it may run
		f.fields = append(f.fields, p.Field+" = _bank.Budget")
	}
	for i, header := range headers {
		if name := opt.SliceRegion(header); hasRegion(k, name) {
			f.fields = append(f.fields, fmt.Sprintf("%s = _bank.Slices[%d].Data", name, i), fmt.Sprintf("%sWords = _bank.Slices[%d].Words", name, i))
		}
	}
	if lower.NeedsRequest(k.Tree) {
		f.fields = append(f.fields, "Request = _bank.Request")
	}
	if slices.Contains(k.Tree.Params, opt.ValuesParam) {
		f.fields = append(f.fields, opt.ValuesParam+" = _bank.Values()")
	}
	f.fillFrame()
	f.line("_why := _%s(_call.ISA, &_frame)\nfor _bank.Serve(_why) {\n_why = _%[1]s(_call.ISA, &_frame)\n}", w.symbol(k))
	f.end()
	return f.String() + "}"
}

// pureGoStep returns a function literal that runs k, the pure-Go form of a step, on one lane.
func (w *writer) pureGoStep(k *frontend.Kernel) string {
	f := w.stepForm(k)
	f.line("func(_lane *_rt.Lane) {\n_frame := _%s_frame{Lane: _lane}", w.symbol(k))
	if k.LocalWords > 0 {
		f.fields = append(f.fields, fmt.Sprintf("Locals = _lane.Locals(%d)", k.LocalWords))
	}
	for _, assignment := range f.fields {
		f.line("_frame.%s", assignment)
	}
	f.line("_%s(&_frame)", w.symbol(k))
	return f.String() + "}"
}
