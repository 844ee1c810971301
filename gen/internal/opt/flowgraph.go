package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A flowGraph is a list of statements as an acyclic control-flow graph. Only the Ifs and Blocks
// that lead to calls are taken apart. Loops and cold code stay whole, in the nodes.
type flowGraph struct {
	*tree.Func
	entry, exit *node
	ends        map[*tree.Stmt]*node // of the Blocks that have been taken apart
}

// A node is a call, or some statements and perhaps a branch.
type node struct {
	builder
	call   *tree.Stmt
	branch *tree.Stmt // an If, whose Body is next[0] and whose Else is next[1]
	next   []*node

	// Function order sets the rest.
	index     int
	previous  []*node
	dominator *node
}

func newFlowGraph(f *tree.Func, list []*tree.Stmt) *flowGraph {
	g := &flowGraph{Func: f, ends: map[*tree.Stmt]*node{}}
	g.entry, g.exit = g.newNode(list[0].Site), g.newNode(list[0].Site)
	g.extend(g.entry, list, g.exit)
	return g
}

func (g *flowGraph) newNode(site *tree.Site) *node {
	return &node{builder: builder{Func: g.Func, site: site}}
}

// hasPlainCall reports whether a list has a call that is neither in a loop nor out of line.
func hasPlainCall(list []*tree.Stmt) bool {
	return slices.ContainsFunc(list, func(s *tree.Stmt) bool {
		return s.Op == tree.OpCall || isDivisible(s) && (hasPlainCall(s.Body) || hasPlainCall(s.Else))
	})
}

func isDivisible(s *tree.Stmt) bool {
	return s.Op == tree.OpBlock || s.Op == tree.OpIf && s.Placement == tree.InLine && !s.Cold()
}

// extend adds a list from a node on, and leads the lanes that get through it to another.
func (g *flowGraph) extend(n *node, list []*tree.Stmt, end *node) {
	for i, s := range list {
		one := list[i : i+1]
		leaves := slices.DeleteFunc(escapes(one), func(leave *tree.Stmt) bool { return g.ends[leave.Target] == nil })
		switch after := g.newNode(s.Site); {
		case s.Op == tree.OpLeave && len(leaves) > 0:
			n.next = []*node{g.ends[s.Target]}
			return
		case len(leaves) == 0 && !hasPlainCall(one):
			if n.add(s); !tree.FallsThrough(one) {
				return
			}
		case s.Op == tree.OpCall:
			call := g.newNode(s.Site)
			n.next, call.call, call.next, n = []*node{call}, s, []*node{after}, after
		case !isDivisible(s):
			n.site = s.Site
			g.extend(n, slices.Concat(n.intercept(one, leaves), list[i+1:]), end)
			return
		case s.Op == tree.OpBlock:
			g.ends[s] = after
			g.extend(n, s.Body, after)
			n = after
		default:
			n.branch, n.next = s, []*node{g.newNode(s.Site), g.newNode(s.Site)}
			g.extend(n.next[0], s.Body, after)
			g.extend(n.next[1], s.Else, after)
			n = after
		}
	}
	n.next = []*node{end}
}

// order returns the nodes that can be reached, each before its successors, and finds their dominators.
func (g *flowGraph) order() (nodes []*node) {
	seen := map[*node]bool{}
	var visit func(*node)
	visit = func(n *node) {
		seen[n], n.previous, n.dominator = true, nil, nil
		for i, next := range slices.Backward(n.next) {
			for next != g.exit && next.call == nil && len(next.code) == 0 && len(next.next) == 1 {
				next = next.next[0]
			}
			if n.next[i] = next; !seen[next] {
				visit(next)
			}
		}
		nodes = append(nodes, n)
	}
	visit(g.entry)
	slices.Reverse(nodes)
	for i, n := range nodes {
		n.index = i
		for _, next := range n.next {
			next.previous, next.dominator = append(next.previous, n), commonDominator(n, next.dominator)
		}
	}
	return nodes
}

// commonDominator returns the last node on every path to a and to b, which may be nil.
func commonDominator(a, b *node) *node {
	for b != nil && a != b {
		if a.index > b.index {
			a = a.dominator
		} else {
			b = b.dominator
		}
	}
	return a
}

// reaches reports whether a path from n that avoids a node, which may be nil, leads to one that is wanted.
func (n *node) reaches(avoid *node, wanted func(*node) bool) bool {
	seen := map[*node]bool{avoid: true}
	var search func(*node) bool
	search = func(n *node) bool {
		if seen[n] {
			return false
		}
		seen[n] = true
		return wanted(n) || slices.ContainsFunc(n.next, search)
	}
	return slices.ContainsFunc(n.next, search)
}

// statements returns the graph as a list. Each node lies inside its dominator. One with several
// predecessors follows them all, under a flag that they set unless every lane comes to it.
func (g *flowGraph) statements() []*tree.Stmt {
	joins, flags := map[*node][]*node{}, map[*node]tree.Var{}
	for _, n := range g.order() {
		if len(n.previous) < 2 {
			continue
		}
		above := n.dominator
		passes := func(other *node) bool {
			return other == g.exit || other.index > n.index || commonDominator(other, above) != above
		}
		if joins[above] = append(joins[above], n); above.reaches(n, passes) {
			flags[n] = g.Mutable(tree.Bool)
		}
	}

	var emit func(*node) []*tree.Stmt
	follow := func(from, to *node) []*tree.Stmt {
		switch {
		case len(to.previous) == 1:
			return emit(to)
		case flags[to] != 0:
			return []*tree.Stmt{{Op: tree.OpCopy, Dst: flags[to], A: g.Bool(true), Site: from.site}}
		}
		return nil
	}
	emit = func(n *node) []*tree.Stmt {
		if n.call != nil {
			n.add(n.call)
		}
		for _, join := range joins[n] {
			if flags[join] != 0 {
				n.set(flags[join], g.Bool(false))
			}
		}
		if n.branch != nil {
			n.add(&tree.Stmt{Op: tree.OpIf, A: n.branch.A, Negated: n.branch.Negated, Body: follow(n, n.next[0]), Else: follow(n, n.next[1]), Site: n.branch.Site})
		} else if len(n.next) > 0 {
			n.add(follow(n, n.next[0])...)
		}
		for _, join := range joins[n] {
			if flags[join] == 0 {
				n.add(emit(join)...)
			} else {
				n.when(n.get(flags[join]), tree.InLine, func() { n.add(emit(join)...) })
			}
		}
		return n.code
	}
	return emit(g.entry)
}
