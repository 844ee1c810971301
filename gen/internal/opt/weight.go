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
	rareWeight = 1.0 / 64 // of a Rare function
)

// Weights yields each statement of f with an estimate of how many times it runs in one call of f.
func Weights(f *tree.Func) iter.Seq2[*tree.Stmt, float64] {
	return func(yield func(*tree.Stmt, float64) bool) {
		calls := map[*tree.Routine]float64{}
		var visit func(list []*tree.Stmt, weight float64) bool
		visit = func(list []*tree.Stmt, weight float64) bool {
			for _, s := range list {
				calls[s.Callee] += weight
				if !yield(s, weight) || !visit(s.Body, weight*BodyWeight(s)) || !visit(s.Else, weight) {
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
		for _, r := range slices.Backward(f.Routines) {
			if !visit(r.Body, calls[r]) {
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
