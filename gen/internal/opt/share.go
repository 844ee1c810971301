package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// shareCalls lets the calls of a routine that no lane makes one after the other share a single run,
// for the union of their lanes. A vector runs every branch that any lane takes, so that saves the others' time.
//
// It goes through the routines, callers first. One that is left with a single call is inlined, which
// lets the calls in it take part. Each lane keeps its order of effects, since the graph stays acyclic.
func shareCalls(f *tree.Func) {
	routines := slices.Clone(f.Routines)
	slices.Reverse(routines)
	for body := range f.Bodies() {
		*body = shareIn(f, *body, routines)
	}
	f.FindRoutines()
	repairScopes(f)
}

func shareIn(f *tree.Func, list []*tree.Stmt, routines []*tree.Routine) []*tree.Stmt {
	if hasPlainCall(list) {
		var exit []*tree.Stmt // a Return must stay last
		if last := len(list) - 1; list[last].Op == tree.OpReturn {
			list, exit = list[:last], list[last:]
		}
		g := newFlowGraph(f, list)
		for _, r := range routines {
			g.share(r)
		}
		list = slices.Concat(g.statements(), exit)
	}
	shareInside(f, list, routines)
	return list
}

// shareInside goes on with the loops in a list, and the code that is out of line.
func shareInside(f *tree.Func, list []*tree.Stmt, routines []*tree.Routine) {
	for _, s := range list {
		switch {
		case isDivisible(s):
			shareInside(f, s.Body, routines)
			shareInside(f, s.Else, routines)
		case s.Cold():
			s.Else = shareIn(f, s.Else, routines)
		default:
			s.Body, s.Else = shareIn(f, s.Body, routines), shareIn(f, s.Else, routines)
		}
	}
}

func (g *flowGraph) share(r *tree.Routine) {
	calls := slices.DeleteFunc(g.order(), func(n *node) bool { return n.call == nil || n.call.Callee != r })
	var shared []*node
	// The last calls of the branches are the most likely to have the same code after them.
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
			end := n.next[0]
			n.call, n.next = nil, nil
			g.extend(n, expand(g.Func, call), end)
		}
	}
}

func reachedFrom(group []*node, n *node) bool {
	return slices.ContainsFunc(group, func(from *node) bool { return from.reaches(nil, func(other *node) bool { return other == n }) })
}

// merge replaces some calls, none of which leads to another, with one. Each leaves its
// arguments in variables, with a number by which its lanes find their way back.
func (g *flowGraph) merge(calls []*node) *node {
	if len(calls) == 1 {
		return calls[0]
	}
	first := calls[0].call
	before, shared, after := g.newNode(first.Site), g.newNode(first.Site), g.newNode(first.Site)
	before.next, shared.next = []*node{shared}, []*node{after}
	shared.call = &tree.Stmt{Op: tree.OpCall, Callee: first.Callee, Site: first.Site}
	for i, argument := range first.Values {
		if slices.ContainsFunc(calls, func(n *node) bool { return n.call.Values[i] != argument }) {
			v := g.Mutable(g.Kind(argument))
			for _, n := range calls {
				n.set(v, n.call.Values[i])
			}
			argument = before.get(v)
		}
		shared.call.Values = append(shared.call.Values, argument)
	}
	for i, result := range first.Results {
		shared.call.Results = append(shared.call.Results, g.Temporary(g.Kind(result)))
		for _, n := range calls {
			back := g.newNode(n.site)
			back.set(n.call.Results[i], shared.call.Results[i])
			back.next, n.next = n.next, []*node{back}
		}
	}

	var returns []*node
	origin := g.Mutable(tree.Int)
	for _, n := range calls {
		returns = with(returns, n.next[0])
		n.set(origin, g.Int(int64(slices.Index(returns, n.next[0]))))
		n.call, n.next = nil, []*node{before}
	}
	for i, back := range returns[:len(returns)-1] {
		others := g.newNode(first.Site)
		after.branch = &tree.Stmt{Op: tree.OpIf, A: after.equal(after.get(origin), int64(i)), Site: first.Site}
		after.next, after = []*node{back, others}, others
	}
	after.next = returns[len(returns)-1:]
	return shared
}
