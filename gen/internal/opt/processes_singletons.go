package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// A singleton is a process that starts at most once in a replication, such as Main, or a server that Main starts outside
// any loop. Its frame can have a fixed place in the model, where lanes reach it without a gather.

// findSingletons returns the waits of each singleton of a linked machine, other than those that it shares with another process.
// It also marks the code that only singletons run, and at most once, as seldom run.
func (m *machine) findSingletons() (singletons [][]*wait) {
	nodes, resumeOf := m.nodes(), map[*node][]*node{}
	for _, w := range m.waits {
		resumeOf[w.suspend] = []*node{w.resume}
	}
	// after returns the nodes that a process can run after n.
	after := func(n *node) []*node {
		next := func(n *node) []*node { return slices.Concat(n.successors, resumeOf[n]) }
		return search(next(n), next)
	}

	// The first node of a process that waits has its Arguments.
	runBy := map[*node][]int64{} // the starts of the processes that can run each node
	for _, n := range nodes {
		if i := slices.IndexFunc(n.Code, func(s *tree.Stmt) bool { return s.Op == tree.OpArguments }); i >= 0 {
			start := n.Code[i].Imm
			for _, later := range append(after(n), n) {
				runBy[later] = append(runBy[later], start)
			}
		}
	}
	spawns := map[int64][]*tree.Stmt{}
	for s := range m.Statements() {
		if s.Op == tree.OpSpawn {
			spawns[s.Imm] = append(spawns[s.Imm], s)
		}
	}

	isSingleton := map[int64]bool{}
	runsOnce := func(n *node) bool {
		return len(runBy[n]) == 1 && isSingleton[runBy[n][0]] && !slices.Contains(after(n), n)
	}
	for start := int64(1); start <= m.Frames.Starts; start++ { // a process has a higher number than the first that starts it
		if start == intrinsic.MainPoint {
			isSingleton[start] = len(spawns[start]) == 0
		} else {
			isSingleton[start] = len(spawns[start]) == 1 && slices.ContainsFunc(nodes, func(n *node) bool { return containsOutsideLoops(n.Code, spawns[start][0]) && runsOnce(n) })
		}
		if isSingleton[start] {
			singletons = append(singletons, slices.DeleteFunc(slices.Clone(m.waits), func(w *wait) bool { return !slices.Equal(runBy[w.suspend], []int64{start}) }))
		}
	}
	markSeldom(nodes, runsOnce)
	return singletons
}

// markSeldom makes each branch from code that is repeated to code that runs once a Seldom one.
func markSeldom(nodes []*node, runsOnce func(*node) bool) {
	for _, n := range nodes {
		if n.branch == nil || runsOnce(n) || !slices.ContainsFunc(n.successors, runsOnce) {
			continue
		}
		if !runsOnce(n.successors[0]) {
			slices.Reverse(n.successors)
			n.branch.Negated = !n.branch.Negated
		}
		n.branch.Placement = tree.Seldom
	}
}

// containsOutsideLoops reports whether wanted is in list at any depth, and not in a Loop.
func containsOutsideLoops(list []*tree.Stmt, wanted *tree.Stmt) bool {
	return slices.ContainsFunc(list, func(s *tree.Stmt) bool {
		return s == wanted || s.Op != tree.OpLoop && (containsOutsideLoops(s.Body, wanted) || containsOutsideLoops(s.Else, wanted))
	})
}
