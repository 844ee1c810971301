package rt

import (
	"reflect"
	"slices"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/modelrt"
	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/lanes"
)

type (
	// A Bank holds a replication of a model in each lane.
	Bank = modelrt.Bank
	// A Lane is one of those replications.
	Lane = modelrt.Lane
	// A Layout lists the words of a method's receiver that kernels keep in rows, with the lanes side by side.
	Layout = layout.Rows
	// A SliceLayout does the same for the elements of one of its slices.
	SliceLayout = layout.SliceRows
)

// Runs returns lists of words for a [Layout]. Each list is given by three numbers: its first word, a count
// and a stride.
func Runs(numbers ...int) (runs []layout.Run) {
	for run := range slices.Chunk(numbers, 3) {
		runs = append(runs, layout.Run{First: run[0], Count: run[1], Stride: run[2]})
	}
	return runs
}

// A Step is the generated code for one of package sim's functions start, advance and finish.
type Step struct {
	Kernel  *Kernel
	InLanes func(*Call, *Bank)
	PureGo  func(*Lane)
}

// bind gives the step a Call of its own, which all its calls reuse.
func (s Step) bind() modelrt.Step {
	c := &Call{scratch: new(scratch)}
	return modelrt.Step{PureGo: s.PureGo, InLanes: func(isa layout.ISA, active bitset.Set, b *Bank) {
		c.begin(s.Kernel, cpufeat.ISA(isa), lanes.Mask(active))
		s.InLanes(c, b)
	}}
}

// A Model is what unify has found out about a model, beside its steps.
type Model struct {
	Rows      Layout
	CanReport bool     // it has the method Report, so the kernels keep every statistic up to date, not only the metrics
	Kinds     []string // the names of its kinds of event, where it has any
}

// RegisterModel lets package sim run the model M by its steps start, advance and, if it has one, finish.
func RegisterModel[M any](m Model, steps ...Step) {
	modelrt.Register(reflect.TypeFor[M](), func() *modelrt.Kernels {
		// Either method may have been added in a file that unify has not read.
		_, hasFinish := reflect.TypeFor[*M]().MethodByName("Finish")
		_, hasReport := reflect.TypeFor[*M]().MethodByName("Report")
		program := steps[0].Kernel.Program
		if program.runsScalar() {
			return nil
		}
		if hasFinish != (len(steps) == 3) || hasReport && !m.CanReport {
			program.warnStale("the methods of " + reflect.TypeFor[M]().Name() + " have changed")
			return nil
		}
		k := &modelrt.Kernels{Start: steps[0].bind(), Advance: steps[1].bind(), Rows: m.Rows, Kinds: m.Kinds}
		if hasFinish {
			k.Finish = steps[2].bind()
		}
		return k
	})
}

// Variates returns the address, divided by 8, from which a stream's cursor into its variate buffer counts: see
// package variates.
func Variates() int64 { return variates.Origin() }

// VariateWords returns a slice that starts at that address. Kernels index it past both of its ends.
func VariateWords() []uint64 { return variates.OriginWords() }

// Full exists for the code that earlier releases generated.
const Full = exit.Full

// Register exists for the code that earlier releases generated. The model then runs as scalar Go,
// after a warning that its code is out of date.
func Register[M any](_ string, k *Kernel, _ func(*Call, *Bank)) {
	modelrt.Register(reflect.TypeFor[M](), func() *modelrt.Kernels {
		k.Program.runsScalar() // for its warning
		return nil
	})
}
