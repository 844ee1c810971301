package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// shareCalls merges call sites of the same routine that lie on mutually exclusive paths into one, which runs
// for the union of their lanes. A vector executes every branch that any lane takes, so without this pass it
// would run the routine once for each call site.
//
// Call sites are merged only within one [flowGraph], so never across the edge of a loop or of out-of-line
// code, and not at all in cold code. Routines are handled callers first. A routine that is left with a single
// call site in the graph, or is no larger than largeSize, is then inlined there, so that the call sites inside
// it can be merged too. The graph stays acyclic, so each lane keeps the order of its side effects.
func shareCalls(f *tree.Func) {
	routines := slices.Clone(f.Routines)
	slices.Reverse(routines)
	for body := range f.Bodies() {
		*body = shareIn(f, *body, routines)
	}
	f.FindRoutines()
	repairScopes(f)
}

// shareIn merges and inlines the call sites in list, and returns the new list. routines must list callers
// before callees.
func shareIn(f *tree.Func, list []*tree.Stmt, routines []*tree.Routine) []*tree.Stmt {
	if hasShareableCall(list) {
		var exit []*tree.Stmt // a Return must stay last
		if last := len(list) - 1; list[last].Op == tree.OpReturn {
			list, exit = list[:last], list[last:]
		}
		g := newFlowGraph(f, list[0].Site, list, hasShareableCall, isSplittable)
		for _, r := range routines {
			g.share(r)
		}
		list = slices.Concat(g.statements(booleanFlags{}), exit)
	}
	shareInside(f, list, routines)
	return list
}

// shareInside applies shareIn to the nested lists that a flowGraph does not split: the bodies of loops,
// and out-of-line code. It skips cold code.
func shareInside(f *tree.Func, list []*tree.Stmt, routines []*tree.Routine) {
	for _, s := range list {
		switch {
		case isSplittable(s):
			shareInside(f, s.Body, routines)
			shareInside(f, s.Else, routines)
		case s.Cold():
			s.Else = shareIn(f, s.Else, routines)
		default:
			s.Body, s.Else = shareIn(f, s.Body, routines), shareIn(f, s.Else, routines)
		}
	}
}

// share sorts the call sites of r into groups in which none can reach another, and merges each group. It
// then inlines the merged calls, if there is only one or r is no larger than largeSize.
func (g *flowGraph) share(r *tree.Routine) {
	calls := slices.DeleteFunc(g.reversePostorder(), func(n *node) bool { return n.call == nil || n.call.Callee != r })
	var shared []*node
	// Form groups from the back, since the last calls of different branches are the most likely to be
	// followed by the same code.
	for len(calls) > 0 {
		var group, rest []*node
		for _, n := range slices.Backward(calls) {
			if n.reaches(nil, func(other *node) bool { return slices.Contains(group, other) }) || reachedFrom(group, n) {
				rest = slices.Insert(rest, 0, n)
			} else {
				group = slices.Insert(group, 0, n)
			}
		}
		shared, calls = append(shared, g.merge(group)), rest
	}
	for _, n := range shared {
		if call := n.call; len(shared) == 1 || size(r.Body) <= largeSize {
			end := n.successors[0]
			n.call, n.successors = nil, nil
			g.extend(n, inlineCall(g.Func, call), end)
		}
	}
}

// reachedFrom reports whether a path leads from any node of group to n.
func reachedFrom(group []*node, n *node) bool {
	return slices.ContainsFunc(group, func(from *node) bool { return from.reaches(nil, func(other *node) bool { return other == n }) })
}

// merge replaces the nodes in calls, none of which can reach another, with one call, and returns its node.
// Each former call site stores its arguments in variables, along with a number that sends its lanes to
// the right continuation afterwards.
func (g *flowGraph) merge(calls []*node) *node {
	if len(calls) == 1 {
		return calls[0]
	}
	first := calls[0].call
	before, shared, after := g.newNode(first.Site), g.newNode(first.Site), g.newNode(first.Site)
	before.successors, shared.successors = []*node{shared}, []*node{after}
	shared.call = &tree.Stmt{Op: tree.OpCall, Callee: first.Callee, Site: first.Site}
	for i, argument := range first.Values {
		if slices.ContainsFunc(calls, func(n *node) bool { return n.call.Values[i] != argument }) {
			v := g.Mutable(g.Kind(argument))
			for _, n := range calls {
				n.Set(v, n.call.Values[i])
			}
			argument = before.Get(v)
		}
		shared.call.Values = append(shared.call.Values, argument)
	}
	for i, result := range first.Results {
		shared.call.Results = append(shared.call.Results, g.Temporary(g.Kind(result)))
		for _, n := range calls {
			back := g.newNode(n.Site)
			back.Set(n.call.Results[i], shared.call.Results[i])
			back.successors, n.successors = n.successors, []*node{back}
		}
	}

	var continuations []*node
	continuationIndex := g.Mutable(tree.Int) // at run time, where each lane goes on after the call
	for _, n := range calls {
		continuations = appendUnique(continuations, n.successors[0])
		n.Set(continuationIndex, g.Int(int64(slices.Index(continuations, n.successors[0]))))
		n.call, n.successors = nil, []*node{before}
	}
	for i, back := range continuations[:len(continuations)-1] {
		others := g.newNode(first.Site)
		after.branch = &tree.Stmt{Op: tree.OpIf, A: after.equalConst(after.Get(continuationIndex), int64(i)), Site: first.Site}
		after.successors, after = []*node{back, others}, others
	}
	after.successors = continuations[len(continuations)-1:]
	return shared
}
