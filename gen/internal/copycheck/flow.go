package copycheck

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/cfg"
	"golang.org/x/tools/go/types/typeutil"
)

// A flow is the accesses of a function, in the blocks of its control-flow graph.
type flow struct {
	graph    *cfg.CFG
	accesses [][]access // by block
}

// A point is the place in a flow before an access, or at the end of a block.
type point struct{ block, index int }

func (f *function) buildFlow() *flow {
	mayReturn := func(call *ast.CallExpr) bool {
		builtin, ok := typeutil.Callee(f.info, call).(*types.Builtin)
		return !ok || builtin.Name() != "panic"
	}
	w := &flow{graph: cfg.New(f.body, mayReturn)}
	// The graph has the variables of a range loop before the loop, but each turn defines them.
	loopVariables := map[ast.Node]bool{}
	for node := range ast.Preorder(f.body) {
		if loop, ok := node.(*ast.RangeStmt); ok {
			loopVariables[loop.Key], loopVariables[loop.Value] = true, true
		}
	}
	for _, block := range w.graph.Blocks {
		c := collector{function: f}
		if loop, ok := block.Stmt.(*ast.RangeStmt); ok && block.Kind == cfg.KindRangeBody {
			for _, name := range []ast.Expr{loop.Key, loop.Value} {
				if name != nil && isName(name) {
					c.list = append(c.list, access{kind: define, place: f.resolve(name), at: name.Pos(), source: loop.X, ranged: true})
				}
			}
		}
		for _, node := range block.Nodes {
			if !loopVariables[node] {
				c.node(node)
			}
		}
		w.accesses = append(w.accesses, c.list)
	}
	return w
}

// all yields each access that can happen, with the point after it.
func (w *flow) all(yield func(access, point) bool) {
	for block, list := range w.accesses {
		for i, a := range list {
			if w.graph.Blocks[block].Live && !yield(a, point{block, i + 1}) {
				return
			}
		}
	}
}

// follow shows visit the accesses to a variable's present value, on all paths from a point. A path goes on while
// visit returns true. It reports whether some path has gone on until the variable has lost that value.
func (w *flow) follow(from point, v *types.Var, visit func(access, point) bool) (lost bool) {
	entered := map[int]bool{}
	var walk func(point)
	walk = func(p point) {
		for i, a := range w.accesses[p.block][p.index:] {
			switch {
			case a.root != v:
			case a.kind == define:
				lost = true
				return
			case !visit(a, point{p.block, p.index + i + 1}):
				return
			}
		}
		block := w.graph.Blocks[p.block]
		lost = lost || block.Return() != nil
		for _, next := range block.Succs {
			if !entered[int(next.Index)] {
				entered[int(next.Index)] = true
				walk(point{block: int(next.Index)})
			}
		}
	}
	walk(from)
	return lost
}

// droppedChange returns the first change to a copy, made at a point, that does not reach anything else.
func (w *flow) droppedChange(from point, copied place) (first *access) {
	for a := range w.all {
		if a.kind == escape && a.isDirect() && a.loss == "" && a.overlaps(copied) {
			return nil
		}
	}
	w.follow(from, copied.root, func(a access, after point) bool {
		// A stream or a statistic says more than a plain field.
		better := first == nil || first.loss == "" && a.loss != ""
		if better && a.kind == change && a.isDirect() && copied.contains(a.place) && w.isDropped(a, after) {
			first = &a
		}
		return true
	})
	return first
}

// isDropped reports whether a change goes nowhere. A stateful value must be copied out on every path. A
// plain field may serve as a scratch variable, so it is enough that some path reads it.
func (w *flow) isDropped(changed access, after point) bool {
	isRead := false
	lost := w.follow(after, changed.root, func(a access, _ point) bool {
		reads := (a.kind == read || a.kind == show) && a.overlaps(changed.place)
		if changed.loss != "" {
			reads = a.kind == read && a.contains(changed.place) && a.loss == ""
		}
		isRead = isRead || reads
		return !reads
	})
	return lost && (changed.loss != "" || !isRead)
}

// isUsedAfter reports whether a place is accessed again after a point.
func (w *flow) isUsedAfter(from point, p place) (used bool) {
	w.follow(from, p.root, func(a access, _ point) bool {
		used = used || a.overlaps(p)
		return !used
	})
	return used
}
