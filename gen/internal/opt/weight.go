package opt

import (
	"iter"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// These estimate how often code runs, relative to the code around it. Both sides of an ordinary branch
// have weight 1, since a vector runs both.
const (
	loopWeight = 4
	coldWeight = 1.0 / 256
	rareWeight = 1.0 / 64 // of a function whose Rare is set, relative to the others of its receiver
)

// Weights yields each statement of f with an estimate of how many times it runs in one call of f. If f.Rare
// is set, every estimate is scaled by rareWeight, so that the weights of all kernels of one receiver can be
// added up. bodyWeight is [BodyWeight], or a variant of it.
func Weights(f *tree.Func, bodyWeight func(*tree.Stmt) float64) iter.Seq2[*tree.Stmt, float64] {
	return func(yield func(*tree.Stmt, float64) bool) {
		callWeights := map[*tree.Routine]float64{} // the summed weights of each routine's call sites
		var visit func(list []*tree.Stmt, weight float64) bool
		visit = func(list []*tree.Stmt, weight float64) bool {
			for _, s := range list {
				callWeights[s.Callee] += weight
				if !yield(s, weight) || !visit(s.Body, weight*bodyWeight(s)) || !visit(s.Else, weight) {
					return false
				}
			}
			return true
		}
		weight := 1.0
		if f.Rare {
			weight = rareWeight
		}
		if !visit(f.Body, weight) {
			return
		}
		for _, r := range slices.Backward(f.Routines) { // callers first, so that callWeights[r] is complete
			if !visit(r.Body, callWeights[r]) {
				return
			}
		}
	}
}

// BodyWeight estimates how many times the Body of s runs each time that s runs.
func BodyWeight(s *tree.Stmt) float64 {
	switch {
	case s.Op == tree.OpLoop:
		return loopWeight
	case s.Cold():
		return coldWeight
	}
	return 1
}
