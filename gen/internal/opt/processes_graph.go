package opt

import (
	"cmp"
	"slices"

	"golang.org/x/tools/container/intsets"

	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// A machine is the control-flow graph of a function's processes, on its way to a state machine. At first the
// dispatcher and each shared routine have a graph of their own, in which a wait or a call of a shared routine is one node.
type machine struct {
	*tree.Func
	enter  *tree.Stmt
	graphs []*routineGraph // callers first, so the dispatcher's is the first
	waits  []*wait         // by rising resume point
	exit   *node           // of the dispatcher

	defs     []*tree.Stmt // from [definitions]
	carriers carriers     // of the temporaries that go from one node to another
	cuts     []*node      // the targets of the edges that cutCycles has removed
	point    tree.Var     // a mutable variable: the resume point to go to
	again    tree.Var     // a mutable variable: the lane has taken one of those edges
}

// A routineGraph is the part of a machine that comes from one routine.
type routineGraph struct {
	*flowGraph
	routine *tree.Routine
	results []tree.Var
	calls   []*node // its call sites, in the graphs of its callers

	// returnTo is a mutable variable with the index in calls of the site that is running. It is absent for the dispatcher.
	returnTo tree.Var
	// outer holds the variables that are live in any caller while the routine runs, and returnTo.
	outer intsets.Sparse
}

// A wait is a Suspend in a machine.
type wait struct {
	point      int64
	frequency  intrinsic.Frequency
	suspend    *node       // saves the variables, and leads to the exit
	resume     *node       // restores them, and leads to the code after the Suspend
	live       []tree.Var  // in the order in which the function first assigns them
	recomputed []tree.Var  // also live, but not saved: see chooseRecomputed
	fixed      *fixedFrame // if its process has one
}

// newMachine builds the graphs of f, and finds the variables that are live at each wait.
func newMachine(f *tree.Func, frequencies map[int64]intrinsic.Frequency) *machine {
	dispatcher := f.Frames.Dispatcher
	m := &machine{Func: f, enter: dispatcher.Body[0], carriers: carriers{}, point: f.Mutable(tree.Int), again: f.Mutable(tree.Bool)}
	if m.enter.Op != tree.OpEnter {
		panic("opt: the dispatcher does not begin with its Enter")
	}
	dispatcher.Body = dispatcher.Body[1:]
	routines := slices.DeleteFunc(slices.Clone(f.Routines), func(r *tree.Routine) bool { return !r.Waits && r != dispatcher })
	slices.Reverse(routines)
	m.recomputeOffsets(routines)
	order := m.assignmentOrder(routines)

	graphOf := map[*tree.Routine]*routineGraph{}
	for _, r := range routines {
		g := &routineGraph{routine: r, results: r.Results()}
		body := slices.DeleteFunc(slices.Clone(r.Body), func(s *tree.Stmt) bool { return s.Op == tree.OpReturn })
		g.flowGraph = newFlowGraph(f, r.Site, body, hasWait, func(s *tree.Stmt) bool { return isSplittable(s) || hasWait([]*tree.Stmt{s}) })
		if r != dispatcher {
			g.returnTo = f.Mutable(tree.Int)
			g.outer.Insert(int(g.returnTo))
			order[g.returnTo] = len(order)
		}
		m.graphs, graphOf[r] = append(m.graphs, g), g
	}
	m.exit = m.graphs[0].exit

	for _, g := range m.graphs {
		nodes := reachable(g.entry)
		liveAt := m.liveness(nodes, g.exit, g.results)
		for _, n := range slices.DeleteFunc(nodes, func(n *node) bool { return n.call == nil }) {
			var live intsets.Sparse
			live.Union(liveAt[n.successors[0]], &g.outer)
			// The dispatcher's parameters are the same when the process continues.
			for _, v := range slices.Concat(n.call.Results, dispatcher.Params) {
				live.Remove(int(v))
			}
			if callee := graphOf[n.call.Callee]; callee != nil {
				callee.calls = append(callee.calls, n)
				callee.outer.UnionWith(&live)
				continue
			}
			point, _ := f.Constant(n.call.A)
			w := &wait{point: int64(point), frequency: frequencies[int64(point)], suspend: n, live: varsOf(&live)}
			slices.SortFunc(w.live, func(a, b tree.Var) int { return cmp.Compare(order[a], order[b]) })
			m.waits = append(m.waits, w)
		}
	}
	slices.SortFunc(m.waits, func(a, b *wait) int { return cmp.Compare(a.point, b.point) })
	for _, w := range m.waits {
		w.resume = m.graphs[0].newNode(w.suspend.Site)
		w.resume.successors, w.suspend.successors, w.suspend.call = w.suspend.successors, []*node{m.exit}, nil
	}
	return m
}

// recomputeOffsets repeats each addition of a constant just before the statements that use it. A frame then
// need not hold both the address of a struct and that of a field in it. It sets m.defs.
func (m *machine) recomputeOffsets(routines []*tree.Routine) {
	m.defs = definitions(m.Func)
	var recompute func(b *builder, v tree.Var) tree.Var
	recompute = func(b *builder, v tree.Var) tree.Var {
		if sum := m.defs[v]; sum != nil && sum.Op == tree.OpAdd && m.Kind(v) == tree.Int && !m.IsTemporary(sum.B) {
			return b.Op(tree.OpAdd, recompute(b, sum.A), sum.B)
		}
		return v
	}
	replaced := map[*tree.Var]tree.Var{} // they are replaced afterwards, since recompute reads the original statements
	for _, r := range routines {
		r.Body = rewrite(m.Func, r.Body, func(b *builder, s *tree.Stmt) bool {
			for v := range s.Uses() {
				replaced[v] = recompute(b, *v)
			}
			return false
		})
	}
	for v, replacement := range replaced {
		*v = replacement
	}
	removeDeadCode(m.Func)
	m.defs = definitions(m.Func)
}

// assignmentOrder numbers the variables of some routines in the order in which they are first assigned. Unlike the
// Vars themselves, those numbers are the same in both forms of a model.
func (m *machine) assignmentOrder(routines []*tree.Routine) map[tree.Var]int {
	order := map[tree.Var]int{}
	add := func(v tree.Var) {
		if _, known := order[v]; !known {
			order[v] = len(order)
		}
	}
	for _, r := range routines {
		for _, v := range r.Params {
			add(v)
		}
		for s := range tree.All(r.Body) {
			for v := range s.Defs() {
				add(*v)
			}
		}
	}
	return order
}

// reachable returns the nodes that can be reached from the roots, in depth-first order.
func reachable(roots ...*node) []*node {
	return search(roots, func(n *node) []*node { return n.successors })
}

// search is reachable for the edges that successors gives.
func search(roots []*node, successors func(*node) []*node) (nodes []*node) {
	seen := map[*node]bool{}
	var visit func(*node)
	visit = func(n *node) {
		if !seen[n] {
			seen[n], nodes = true, append(nodes, n)
			for _, next := range successors(n) {
				visit(next)
			}
		}
	}
	for _, n := range roots {
		visit(n)
	}
	return nodes
}

// nodes returns the nodes of all graphs.
func (m *machine) nodes() []*node {
	var roots []*node
	for _, g := range m.graphs {
		roots = append(roots, g.entry)
	}
	for _, w := range m.waits {
		roots = append(roots, w.resume)
	}
	return reachable(roots...)
}

// liveness returns the variables that are live at the start of each node, if results are live at the exit.
func (m *machine) liveness(nodes []*node, exit *node, results []tree.Var) map[*node]*intsets.Sparse {
	liveAt := map[*node]*intsets.Sparse{}
	for _, n := range nodes {
		liveAt[n] = new(intsets.Sparse)
	}
	for changed := true; changed; {
		changed = false
		for _, n := range slices.Backward(nodes) {
			var after intsets.Sparse
			for _, next := range n.successors {
				after.UnionWith(liveAt[next])
			}
			code := n.Code
			switch {
			case n == exit:
				code = []*tree.Stmt{{Op: tree.OpReturn, Values: results}}
			case n.call != nil:
				code = []*tree.Stmt{n.call}
			case n.branch != nil:
				after.Insert(int(n.branch.A))
			}
			before := tree.LiveBefore(code, &after)
			for _, v := range varsOf(before) {
				if _, constant := m.Constant(v); constant {
					before.Remove(int(v))
				}
			}
			changed = liveAt[n].UnionWith(before) || changed
		}
	}
	return liveAt
}

func varsOf(set *intsets.Sparse) (vars []tree.Var) {
	for _, v := range set.AppendTo(nil) {
		vars = append(vars, tree.Var(v))
	}
	return vars
}

// link joins the graphs into one. A call of a shared routine becomes a jump to it, and its return a branch on its returnTo.
func (m *machine) link() {
	for _, g := range m.graphs[1:] {
		entry := g.newNode(g.routine.Site)
		entry.successors = []*node{g.entry}
		params := make([]tree.Var, len(g.routine.Params))
		for i, param := range g.routine.Params {
			params[i] = m.Mutable(m.Kind(param))
			entry.Set(param, params[i])
		}
		var returns []target
		for i, n := range g.calls {
			for j, argument := range n.call.Values {
				n.Set(params[j], argument)
			}
			n.Set(g.returnTo, m.Int(int64(i)))
			back := g.newNode(n.Site)
			for j, result := range g.results {
				back.Set(n.call.Results[j], result)
			}
			back.successors, n.successors, n.call = n.successors, []*node{entry}, nil
			returns = append(returns, target{int64(i), back})
		}
		g.exit.successors = []*node{m.branchOn(g.returnTo, returns)}
	}
}

// A target is the node to go to for a number, and for any higher one below that of the next target.
type target struct {
	from int64
	*node
}

// branchOn returns a node that goes to the target for the value of a mutable variable, by binary search. The targets must be sorted.
func (m *machine) branchOn(v tree.Var, targets []target) *node {
	if len(targets) == 1 {
		return targets[0].node
	}
	n, middle := m.graphs[0].newNode(m.enter.Site), len(targets)/2
	n.branch = &tree.Stmt{Op: tree.OpIf, A: n.Compare(tree.OpLess, n.Get(v), m.Int(targets[middle].from)), Site: n.Site}
	n.successors = []*node{m.branchOn(v, targets[:middle]), m.branchOn(v, targets[middle:])}
	return n
}

// roots returns the nodes at which a process can start or continue.
func (m *machine) roots() []target {
	roots := []target{{0, m.graphs[0].entry}}
	for _, w := range m.waits {
		roots = append(roots, target{w.point, w.resume})
	}
	for i, n := range m.cuts {
		roots = append(roots, target{maxPoint + 1 + int64(i), n})
	}
	return roots
}

// cutCycles makes the graph acyclic. A cycle remains where a process can go round a loop without waiting. One of its
// edges is then cut: it leads to the exit, and the lane enters the dispatcher again, at a resume point beyond maxPoint.
//
// That costs a further pass. A depth-first search finds the edges to cut, and starts after the waits that are certain,
// so that the paths from those stay whole.
func (m *machine) cutCycles() {
	const open, closed = 1, 2
	state := map[*node]int{}
	var visit func(*node)
	visit = func(n *node) {
		if state[n] != 0 {
			return
		}
		state[n] = open
		for i, next := range n.successors {
			if visit(next); state[next] == open {
				m.cuts = appendUnique(m.cuts, next)
				cut := m.graphs[0].newNode(n.Site)
				cut.Set(m.point, m.Int(maxPoint+1+int64(slices.Index(m.cuts, next))))
				cut.Set(m.again, m.Bool(true))
				cut.successors, n.successors[i] = []*node{m.exit}, cut
			}
		}
		state[n] = closed
	}
	for _, w := range m.waits {
		if w.frequency == intrinsic.Always {
			visit(w.resume)
		}
	}
	for _, root := range m.roots() {
		visit(root.node)
	}
}

// carryTemporaries replaces each use of a temporary that another node assigns with a read of its carrier. The
// assignment no longer dominates the use if a wait or a cut lies between them. simplify undoes this wherever it still does.
func (m *machine) carryTemporaries(nodes []*node) {
	original, home := addressAnalysis{m.Func, m.defs}, map[tree.Var]*node{}
	for _, n := range nodes {
		for s := range tree.All(n.Code) {
			for v := range s.Defs() {
				if m.IsTemporary(*v) {
					home[*v] = n
				}
			}
		}
	}
	for _, n := range nodes {
		fetch := func(b *builder, s *tree.Stmt) bool {
			for v := range s.Uses() {
				if at := home[*v]; at != nil && at != n {
					*v = m.carriers.read(b, *v, original.definition(*v))
				}
			}
			return false
		}
		n.Code = rewrite(m.Func, n.Code, fetch)
		if n.branch != nil {
			fetch(&n.builder, n.branch)
		}
	}
	for _, n := range nodes {
		n.Code = m.carriers.fill(m.Func, n.Code)
	}
}

// statements returns the machine as structured code, which goes to the resume point of m.enter. The code around it
// assigns the mutable variables in shared before, and reads them afterwards.
func (m *machine) statements(shared []tree.Var) []*tree.Stmt {
	nodes := m.nodes()
	m.carryTemporaries(nodes)
	liveAt := m.liveness(nodes, m.exit, shared)
	m.cutCycles()

	g, b := m.graphs[0].flowGraph, newBuilder(m.Func, m.enter.Site)
	g.entry = m.branchOn(m.point, m.roots())
	b.Set(m.point, m.enter.A)
	pass := func() {
		flags := numberedFlags{m.Mutable(tree.Int)}
		b.Set(flags.next, m.Int(0))
		b.Add(g.statements(flags)...)
	}
	if len(m.cuts) == 0 {
		pass()
		return b.Code
	}

	// What is live at a cut must outlast an iteration, so it is assigned before the loop: see initializeUnset.
	var kept intsets.Sparse
	for _, n := range m.cuts {
		kept.UnionWith(liveAt[n])
	}
	for _, v := range varsOf(&kept) {
		if m.IsMutable(v) && !slices.Contains(shared, v) {
			b.Set(v, m.Const(m.Kind(v), 0))
		}
	}
	done := &tree.Stmt{Op: tree.OpBlock}
	b.addCompound(done, func() {
		b.addCompound(&tree.Stmt{Op: tree.OpLoop}, func() {
			b.Set(m.again, m.Bool(false))
			pass()
			b.ifThen(b.Op(tree.OpNot, b.Get(m.again), 0), tree.InLine, func() { b.Add(&tree.Stmt{Op: tree.OpLeave, Target: done}) })
		})
	})
	return b.Code
}
