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

// Hazards are the constructs in a model whose bits may differ between its kernels and its
// source, depending on the architecture.
type Hazards uint8

// The hazards.
const (
	FusibleSum       Hazards = 1 << iota // of a product that is not rounded first
	WideConversion                       // of a float to an int, int32 or int64
	NarrowConversion                     // of a float to any other integer
)

var (
	mutex   sync.Mutex
	steps   = map[key]func() Step{}
	hazards = map[key]Hazards{}
)

// Register records how to make a step. That gives nil if the kernel must not run.
func Register(model reflect.Type, step string, h Hazards, newStep func() Step) {
	mutex.Lock()
	defer mutex.Unlock()
	steps[key{model, step}] = newStep
	hazards[key{model, step}] = h
}

// Find returns a model's step, or nil if it has no kernel that may run.
func Find(model reflect.Type, step string) Step {
	mutex.Lock()
	newStep := steps[key{model, step}]
	mutex.Unlock()
	if newStep == nil {
		return nil
	}
	return newStep()
}

// HazardsOf returns those of one of a model's steps.
func HazardsOf(model reflect.Type, step string) Hazards {
	mutex.Lock()
	defer mutex.Unlock()
	return hazards[key{model, step}]
}
