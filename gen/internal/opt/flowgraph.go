package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A flowGraph is a statement list in the form of a control-flow graph. Only the compound statements that contain
// calls of interest, or Leaves of Blocks that do, are split into nodes. For shareCalls, loops and Ifs whose Body is cold
// or out of line stay whole inside a node, so the graph is acyclic.
type flowGraph struct {
	*tree.Func
	entry, exit *node
	ends        map[*tree.Stmt]*node // the node that follows each Block that has been split

	hasCall  func([]*tree.Stmt) bool // the list has a statement that must become a node's call
	canSplit func(*tree.Stmt) bool
}

// A node is a basic block of a flowGraph. It holds either one call or Suspend, or other statements that may end in
// a branch.
type node struct {
	builder    // its Code holds the statements other than call and branch
	call       *tree.Stmt
	branch     *tree.Stmt // an If, kept for its condition: successors[0] stands for its Body, and successors[1] for its Else
	successors []*node

	// reversePostorder sets the remaining fields.
	index        int // the position in reverse postorder
	predecessors []*node
	dominator    *node // the immediate dominator
}

func newFlowGraph(f *tree.Func, site *tree.Site, list []*tree.Stmt, hasCall func([]*tree.Stmt) bool, canSplit func(*tree.Stmt) bool) *flowGraph {
	g := &flowGraph{Func: f, ends: map[*tree.Stmt]*node{}, hasCall: hasCall, canSplit: canSplit}
	g.entry, g.exit = g.newNode(site), g.newNode(site)
	g.extend(g.entry, list, g.exit)
	return g
}

func (g *flowGraph) newNode(site *tree.Site) *node {
	return &node{builder: *newBuilder(g.Func, site)}
}

// hasShareableCall reports whether list contains a call that is not in a loop, in cold code or out of
// line.
func hasShareableCall(list []*tree.Stmt) bool {
	return slices.ContainsFunc(list, func(s *tree.Stmt) bool {
		return s.Op == tree.OpCall || isSplittable(s) && (hasShareableCall(s.Body) || hasShareableCall(s.Else))
	})
}

// isSplittable reports whether s is a compound statement that shareCalls may split into nodes.
func isSplittable(s *tree.Stmt) bool {
	return s.Op == tree.OpBlock || s.Op == tree.OpIf && s.Placement == tree.InLine && !s.Cold()
}

// extend adds the statements of list to the graph, starting in the node n. The lanes that reach the end
// of the list continue at the node end.
func (g *flowGraph) extend(n *node, list []*tree.Stmt, end *node) {
	for i, s := range list {
		one := list[i : i+1]
		// leaves are the Leaves in s that become edges, because their target Blocks have been split.
		leaves := slices.DeleteFunc(escapingLeaves(one), func(leave *tree.Stmt) bool { return g.ends[leave.Target] == nil })
		switch after := g.newNode(s.Site); {
		case s.Op == tree.OpLeave && len(leaves) > 0:
			n.successors = []*node{g.ends[s.Target]}
			return
		case len(leaves) == 0 && !g.hasCall(one):
			n.Add(s)
			if !tree.FallsThrough(one) {
				return
			}
		case s.Op == tree.OpCall || s.Op == tree.OpSuspend:
			call := g.newNode(s.Site)
			n.successors, call.call, call.successors, n = []*node{call}, s, []*node{after}, after
		case !g.canSplit(s): // s stays whole, so its Leaves must first move to after it
			n.Site = s.Site
			g.extend(n, slices.Concat(n.interceptLeaves(one, leaves), list[i+1:]), end)
			return
		case s.Op == tree.OpLoop:
			n.successors = []*node{after}
			g.extend(after, s.Body, after)
			return
		case s.Op == tree.OpBlock:
			g.ends[s] = after
			g.extend(n, s.Body, after)
			n = after
		default:
			n.branch, n.successors = s, []*node{g.newNode(s.Site), g.newNode(s.Site)}
			g.extend(n.successors[0], s.Body, after)
			g.extend(n.successors[1], s.Else, after)
			n = after
		}
	}
	n.successors = []*node{end}
}

// reversePostorder returns the reachable nodes, each before its successors. It also bypasses empty
// nodes, and sets each node's index, predecessors and dominator.
func (g *flowGraph) reversePostorder() (nodes []*node) {
	seen := map[*node]bool{}
	var visit func(*node)
	visit = func(n *node) {
		seen[n], n.predecessors, n.dominator = true, nil, nil
		for i, next := range slices.Backward(n.successors) {
			for next != g.exit && next.call == nil && len(next.Code) == 0 && len(next.successors) == 1 {
				next = next.successors[0]
			}
			n.successors[i] = next
			if !seen[next] {
				visit(next)
			}
		}
		nodes = append(nodes, n)
	}
	visit(g.entry)
	slices.Reverse(nodes)
	for i, n := range nodes {
		n.index = i
		for _, next := range n.successors {
			next.predecessors, next.dominator = append(next.predecessors, n), commonDominator(n, next.dominator)
		}
	}
	return nodes
}

// commonDominator returns the nearest node that dominates both a and b. If b is nil, it returns a.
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

// reaches reports whether some path from n leads to a node for which wanted is true, without passing
// through avoid, which may be nil. n itself is not tested.
func (n *node) reaches(avoid *node, wanted func(*node) bool) bool {
	seen := map[*node]bool{avoid: true}
	var search func(*node) bool
	search = func(n *node) bool {
		if seen[n] {
			return false
		}
		seen[n] = true
		return wanted(n) || slices.ContainsFunc(n.successors, search)
	}
	return slices.ContainsFunc(n.successors, search)
}

// joinFlags record at run time that a lane is on its way to a join node.
type joinFlags interface {
	clear(b *builder, join *node) // before the code that may set the flag
	set(b *builder, join *node)
	test(b *builder, join *node) tree.Var
}

// booleanFlags have a variable for each join node. That suits a few short-lived flags, which stay in mask registers.
type booleanFlags map[*node]tree.Var

func (f booleanFlags) clear(b *builder, join *node) {
	f[join] = b.Mutable(tree.Bool)
	b.Set(f[join], b.Bool(false))
}

func (f booleanFlags) set(b *builder, join *node)           { b.Set(f[join], b.Bool(true)) }
func (f booleanFlags) test(b *builder, join *node) tree.Var { return b.Get(f[join]) }

// numberedFlags have one variable, with the index of the join node that a lane has last headed for. It must be 0
// at the graph's entry. That suits many flags that are live at once, since there are few mask registers.
type numberedFlags struct{ next tree.Var }

func (numberedFlags) clear(*builder, *node)        {}
func (f numberedFlags) set(b *builder, join *node) { b.Set(f.next, b.Int(int64(join.index))) }
func (f numberedFlags) test(b *builder, join *node) tree.Var {
	return b.equalConst(b.Get(f.next), int64(join.index))
}

// statements converts an acyclic graph back into structured code. Each node is nested in the code of its
// immediate dominator. A join node, which has several predecessors, is placed after all of them. Unless
// every lane that passes the dominator reaches the join node, the predecessors set a flag, and the join
// node runs under an If on that flag.
func (g *flowGraph) statements(flags joinFlags) []*tree.Stmt {
	// joins holds the join nodes by their immediate dominator.
	joins, hasFlag := map[*node][]*node{}, map[*node]bool{}
	for _, n := range g.reversePostorder() {
		if len(n.predecessors) < 2 {
			continue
		}
		dominator := n.dominator
		isPastJoin := func(other *node) bool {
			return other == g.exit || other.index > n.index || commonDominator(other, dominator) != dominator
		}
		joins[dominator], hasFlag[n] = append(joins[dominator], n), dominator.reaches(n, isPastJoin)
	}

	var emit func(*node) []*tree.Stmt
	// follow returns the code for an edge. The code of a join node comes later, with its dominator's.
	follow := func(from, to *node) []*tree.Stmt {
		switch {
		case len(to.predecessors) == 1:
			return emit(to)
		case hasFlag[to]:
			return from.Capture(func() { flags.set(&from.builder, to) })
		}
		return nil
	}
	emit = func(n *node) []*tree.Stmt {
		if n.call != nil {
			n.Add(n.call)
		}
		for _, join := range joins[n] {
			if hasFlag[join] {
				flags.clear(&n.builder, join)
			}
		}
		if n.branch != nil {
			n.Add(&tree.Stmt{Op: tree.OpIf, A: n.branch.A, Negated: n.branch.Negated, Placement: n.branch.Placement, Body: follow(n, n.successors[0]), Else: follow(n, n.successors[1]), Site: n.branch.Site})
		} else if len(n.successors) > 0 {
			n.Add(follow(n, n.successors[0])...)
		}
		for _, join := range joins[n] {
			if hasFlag[join] {
				n.ifThen(flags.test(&n.builder, join), tree.InLine, func() { n.Add(emit(join)...) })
			} else {
				n.Add(emit(join)...)
			}
		}
		return n.Code
	}
	return emit(g.entry)
}
