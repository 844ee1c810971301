package bank

import (
	"reflect"
	"sync"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/lanes"
)

// A Step runs one of a model's kernels in the active lanes. It is for one
// goroutine at a time. It panics with a [*lanes.Panic] if a lane does, and the
// other active lanes are then part of the way through.
type Step func(isa cpufeat.ISA, active lanes.Mask, b *Bank)

type key struct {
	model reflect.Type
	step  string
}

var registry sync.Map

// Register records how to make a step. That gives nil if the kernel must not run.
func Register(model reflect.Type, step string, newStep func() Step) {
	registry.Store(key{model, step}, newStep)
}

// Find returns a model's step, or nil if it has no kernel that may run.
func Find(model reflect.Type, step string) Step {
	newStep, ok := registry.Load(key{model, step})
	if !ok {
		return nil
	}
	return newStep.(func() Step)()
}
