package rt

import (
	"reflect"
	"slices"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bank"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/lanes"
)

type (
	// A Bank holds a replication of a model in each lane.
	Bank = bank.Bank
	// A Lane is one of them.
	Lane = bank.Lane
	// A Layout lists the words of a receiver that kernels keep in rows.
	Layout = layout.Rows
	// A SliceLayout is that of one of its slices.
	SliceLayout = layout.SliceRows
)

// Runs returns the runs of words that are given by their first, count and stride.
func Runs(numbers ...int) (runs []layout.Run) {
	for run := range slices.Chunk(numbers, 3) {
		runs = append(runs, layout.Run{First: run[0], Count: run[1], Stride: run[2]})
	}
	return runs
}

// A Step is the forms of one of a model's steps.
type Step struct {
	Kernel   *Kernel
	InLanes  func(*Call, *Bank)
	Portable func(*Lane)
}

// A Model is what unify has found out about a model, beside its steps.
type Model struct {
	Rows      Layout
	CanReport bool     // it has the method Report, so the kernels keep every statistic up to date
	Kinds     []string // the names of its kinds of event, where it has any
}

// RegisterModel lets package sim run the model M by its steps start, advance and, if it has one, finish.
func RegisterModel[M any](m Model, steps ...Step) {
	bank.Register(reflect.TypeFor[M](), func() *bank.Kernels {
		// These two may have been added in a file that unify has not read.
		_, finishes := reflect.TypeFor[*M]().MethodByName("Finish")
		_, reports := reflect.TypeFor[*M]().MethodByName("Report")
		if p := steps[0].Kernel.Program; p.runsScalar() {
			return nil
		} else if finishes != (len(steps) == 3) || reports && !m.CanReport {
			p.announce("the methods of " + reflect.TypeFor[M]().Name() + " have changed")
			return nil
		}
		k := &bank.Kernels{Rows: m.Rows, Kinds: m.Kinds}
		for i, step := range steps {
			c := &Call{scratch: new(scratch)}
			*[]*bank.Step{&k.Start, &k.Advance, &k.Finish}[i] = bank.Step{Portable: step.Portable, InLanes: func(isa cpufeat.ISA, active lanes.Mask, b *Bank) {
				c.begin(step.Kernel, isa, active)
				step.InLanes(c, b)
			}}
		}
		return k
	})
}

// Variates returns the address, over 8, from which a stream's place in its buffer counts.
func Variates() int64 { return variates.Origin() }

// VariateWords returns the same place as the start of a slice, which kernels index past both ends.
func VariateWords() []uint64 { return variates.OriginWords() }

// Full is for the code that earlier releases wrote.
const Full = exit.Full

// Register is for the code that earlier releases wrote. It has package sim say that the code is out of date.
func Register[M any](_ string, k *Kernel, _ func(*Call, *Bank)) {
	bank.Register(reflect.TypeFor[M](), func() *bank.Kernels {
		k.Program.runsScalar()
		return nil
	})
}
