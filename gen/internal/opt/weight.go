package opt

import (
	"iter"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// How often code is taken to run, compared with the code around it. A vector runs both sides of a branch.
const (
	loopWeight = 4
	coldWeight = 1.0 / 256
	rareWeight = 1.0 / 64 // of a Rare function
)

// Weights returns each statement with an estimate of how often it runs in a call of the function.
func Weights(f *tree.Func) iter.Seq2[*tree.Stmt, float64] {
	return func(yield func(*tree.Stmt, float64) bool) {
		calls := map[*tree.Routine]float64{}
		var visit func(list []*tree.Stmt, weight float64) bool
		visit = func(list []*tree.Stmt, weight float64) bool {
			for _, s := range list {
				if calls[s.Callee] += weight; !yield(s, weight) || !visit(s.Body, weight*BodyWeight(s)) || !visit(s.Else, weight) {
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

// BodyWeight returns how often a statement's Body is taken to run when the statement does.
func BodyWeight(s *tree.Stmt) float64 {
	switch {
	case s.Op == tree.OpLoop:
		return loopWeight
	case s.Cold():
		return coldWeight
	}
	return 1
}
