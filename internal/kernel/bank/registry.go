package bank

import (
	"reflect"
	"sync"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
)

// A Step is one of a model's steps, for one goroutine at a time.
type Step struct {
	// InLanes runs it in the active lanes of a bank, on an ISA with vectors. It panics with a
	// [*lanes.Panic] if a lane does, and the other active lanes are then part of the way through.
	InLanes func(isa cpufeat.ISA, active lanes.Mask, b *Bank)
	// Portable runs it in pure Go, on one lane's Go value.
	Portable func(*Lane)
}

// Kernels are what unify has written for a model.
type Kernels struct {
	Start, Advance, Finish Step // the last is zero if the model has no such method
	Rows                   layout.Rows
	Kinds                  []string // the names of the constants for its kinds of event; empty where there is none
}

var registry sync.Map // by the model's type

// Register records how to make a model's kernels. That gives nil if they must not run.
func Register(model reflect.Type, newKernels func() *Kernels) { registry.Store(model, newKernels) }

// Find returns new kernels for a model, or nil if it has none that may run.
func Find(model reflect.Type) *Kernels {
	if newKernels, ok := registry.Load(model); ok {
		return newKernels.(func() *Kernels)()
	}
	return nil
}
