package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// callsByRoutine returns the call sites of each routine.
func callsByRoutine(f *tree.Func) map[*tree.Routine][]*tree.Stmt {
	calls := map[*tree.Routine][]*tree.Stmt{}
	for s := range f.Statements() {
		if s.Op == tree.OpCall {
			calls[s.Callee] = append(calls[s.Callee], s)
		}
	}
	return calls
}

// propagateConstantArgs replaces a routine's parameter with a constant if every call site passes that
// constant. It then simplifies f, and removes unused parameters and results.
func propagateConstantArgs(f *tree.Func) {
	calls := callsByRoutine(f)
	for _, r := range slices.Backward(f.Routines) {
		constants := map[tree.Var]tree.Var{} // by the parameter that each replaces
		for i, param := range r.Params {
			first := calls[r][0].Values[i]
			if !f.IsTemporary(first) && !slices.ContainsFunc(calls[r], func(s *tree.Stmt) bool { return s.Values[i] != first }) {
				constants[param] = first
			}
		}
		for s := range tree.All(r.Body) {
			for v := range s.Uses() {
				if c, ok := constants[*v]; ok {
					*v = c
				}
			}
		}
	}
	simplify(f)
	removeUnusedParams(f)
}

// removeUnusedParams removes the parameters that a routine never reads, and the results that none of its
// callers reads. It then removes dead code.
func removeUnusedParams(f *tree.Func) {
	calls, uses := callsByRoutine(f), make([]int, f.NumVars())
	for s := range f.Statements() {
		for v := range s.Uses() {
			uses[*v]++
		}
	}
	for _, r := range f.Routines {
		for i, param := range slices.Backward(r.Params) {
			if uses[param] > 0 {
				continue
			}
			r.Params = slices.Delete(r.Params, i, i+1)
			for _, s := range calls[r] {
				uses[s.Values[i]]--
				s.Values = slices.Delete(s.Values, i, i+1)
			}
		}
		for i := range slices.Backward(calls[r][0].Results) {
			if slices.ContainsFunc(calls[r], func(s *tree.Stmt) bool { return uses[s.Results[i]] > 0 }) {
				continue
			}
			if results := r.Results(); results != nil {
				r.Body[len(r.Body)-1].Values = slices.Delete(results, i, i+1)
			}
			for _, s := range calls[r] {
				s.Results = slices.Delete(s.Results, i, i+1)
			}
		}
	}
	removeDeadCode(f)
}
