// Package modelrt connects the kernels that unify has generated for a model with the runner
// of package sim. Generated code reaches it through package lanes/rt.
//
// Generated code registers its [Kernels] here, and the runner finds them by the model's type.
// A vector kernel works on a [Bank], which holds the replications of all lanes. The pure-Go
// form of a kernel, which is generated Go, works on one [Lane].
//
// A step is one of the three functions of package sim that unify compiles for a model: start, advance,
// which runs events, and finish. A row holds the lanes' copies of one word of a replication, side by
// side, so that one vector load reads them all: see package rows.
package modelrt

import (
	"reflect"
	"sync"

	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Kernels are what unify has generated for a model. One goroutine at a time may use them.
type Kernels struct {
	Start, Advance, Finish Step        // Finish is zero if the model has no such method
	Rows                   layout.Rows // which words of a replication the vector kernels keep in rows
	Kinds                  []string    // the names of the model's sim.Kind constants, by value; empty where there is none
}

// A Step is the two compiled forms of one of package sim's functions start, advance and finish.
type Step struct {
	// InLanes runs the step in the active lanes, on an ISA with vectors. If a lane panics, it
	// panics with a *lanes.Panic, and leaves the other active lanes in the middle of the step.
	InLanes func(isa layout.ISA, active bitset.Set, b *Bank)
	// PureGo is the pure-Go form. It runs the step on one lane's Go value.
	PureGo func(*Lane)
}

var registry sync.Map // from the model's type to the function that Register was given

// Register records the function that makes a model's kernels. That function returns nil if they are
// stale, that is, if their source has changed since they were generated, or if the machine is not
// [layout.Unifiable].
func Register(model reflect.Type, newKernels func() *Kernels) { registry.Store(model, newKernels) }

// Find returns new kernels for a model, or nil if it has none that can run (see [Register]).
func Find(model reflect.Type) *Kernels {
	if newKernels, ok := registry.Load(model); ok {
		return newKernels.(func() *Kernels)()
	}
	return nil
}
