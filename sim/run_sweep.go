package sim

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/lockstep/lockstep/sim/internal/clone"
)

// A Scenario is a model with its parameters set, and a name for the results.
type Scenario[M any] struct {
	Name  string
	Model M
}

// A Factor is a parameter of a model, and some values of it.
type Factor[M any] struct {
	names []string                  // "name=value" for each value
	set   func(model *M, index int) // stores the value with an index
}

// Vary returns a factor with the given values. The function set stores one of them in a model.
func Vary[M, V any](name string, set func(*M, V), values ...V) Factor[M] {
	f := Factor[M]{set: func(model *M, i int) { set(model, values[i]) }}
	for _, value := range values {
		f.names = append(f.names, fmt.Sprintf("%s=%v", name, value))
	}
	return f
}

// Sweep returns a scenario for each combination of the factors' values, with a
// name such as "servers=4 load=0.9". The last factor changes fastest.
func Sweep[M any](base M, factors ...Factor[M]) []Scenario[M] {
	scenarios := []Scenario[M]{{Model: base}}
	for _, f := range factors {
		var combined []Scenario[M]
		for _, original := range scenarios {
			for i, name := range f.names {
				s := Scenario[M]{strings.TrimSpace(original.Name + " " + name), original.Model}
				_ = clone.Unshare(reflect.ValueOf(&s.Model).Elem()) // if it fails, Compare will say so
				f.set(&s.Model, i)
				combined = append(combined, s)
			}
		}
		scenarios = combined
	}
	return scenarios
}
