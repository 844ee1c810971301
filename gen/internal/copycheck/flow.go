package copycheck

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/cfg"
	"golang.org/x/tools/go/types/typeutil"
)

// A flowGraph is the control-flow graph of a function, with the accesses in each basic block.
type flowGraph struct {
	cfg      *cfg.CFG
	accesses [][]access // by the index of the block
}

// A point is a position in a flowGraph: before the access with the given index, or at the end of the
// block. The zero point is the function's entry.
type point struct{ block, index int }

func (f *function) buildFlow() *flowGraph {
	mayReturn := func(call *ast.CallExpr) bool {
		builtin, ok := typeutil.Callee(f.info, call).(*types.Builtin)
		return !ok || builtin.Name() != "panic"
	}
	g := &flowGraph{cfg: cfg.New(f.body, mayReturn)}
	// Package cfg puts the variables of a range loop before the loop, but each iteration defines them anew.
	loopVariables := map[ast.Node]bool{}
	for node := range ast.Preorder(f.body) {
		if loop, ok := node.(*ast.RangeStmt); ok {
			loopVariables[loop.Key], loopVariables[loop.Value] = true, true
		}
	}
	for _, block := range g.cfg.Blocks {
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
		g.accesses = append(g.accesses, c.list)
	}
	return g
}

// all yields each access in reachable code, with the point after it.
func (g *flowGraph) all(yield func(access, point) bool) {
	for block, list := range g.accesses {
		for i, a := range list {
			if g.cfg.Blocks[block].Live && !yield(a, point{block, i + 1}) {
				return
			}
		}
	}
}

// follow calls visit for each access to v on every path from the point from. A path ends when v is
// redefined, the function returns, or visit returns false. dies reports whether any path ended in one
// of the first two ways, in which v's value is discarded.
func (g *flowGraph) follow(from point, v *types.Var, visit func(access, point) bool) (dies bool) {
	entered := map[int]bool{}
	var walk func(point)
	walk = func(p point) {
		for i, a := range g.accesses[p.block][p.index:] {
			switch {
			case a.root != v:
			case a.kind == define:
				dies = true
				return
			case !visit(a, point{p.block, p.index + i + 1}):
				return
			}
		}
		block := g.cfg.Blocks[p.block]
		dies = dies || block.Return() != nil
		for _, next := range block.Succs {
			if !entered[int(next.Index)] {
				entered[int(next.Index)] = true
				walk(point{block: int(next.Index)})
			}
		}
	}
	walk(from)
	return dies
}

// droppedChange looks for a change to a copy whose effect is then discarded. copied is the place that
// receives the copy, at the point from. It returns the first such change to a stateful value that
// [flowGraph.follow] visits, or else the first to a plain field.
// It returns nil if there is none, or if the copy's address escapes.
func (g *flowGraph) droppedChange(from point, copied place) (first *access) {
	for a := range g.all {
		if a.kind == escape && a.isDirect() && !a.isStatefulContents() && a.overlaps(copied) {
			return nil
		}
	}
	g.follow(from, copied.root, func(a access, after point) bool {
		// A change to a stream or a statistic makes a more helpful warning than one to a plain field.
		better := first == nil || !first.isStatefulContents() && a.isStatefulContents()
		if better && a.kind == change && a.isDirect() && copied.contains(a.place) && g.isDropped(a, after) {
			first = &a
		}
		return true
	})
	return first
}

// isDropped reports whether the effect of changed, the access just before the point after, is
// discarded. A change to a stateful value is kept only if the value is copied out on every path. A
// plain field may serve as a scratch variable, so its change is kept if any path reads the field.
func (g *flowGraph) isDropped(changed access, after point) bool {
	isRead := false
	dies := g.follow(after, changed.root, func(a access, _ point) bool {
		reads := (a.kind == read || a.kind == printed) && a.overlaps(changed.place)
		if changed.isStatefulContents() {
			// Only a read of the whole value, as in x = stream, or of something that contains it, copies it out.
			reads = a.kind == read && a.contains(changed.place) && !a.isStatefulContents()
		}
		isRead = isRead || reads
		return !reads
	})
	return dies && (changed.isStatefulContents() || !isRead)
}

// isUsedAfter reports whether any part of p may be accessed after the point from, before p's variable
// is redefined.
func (g *flowGraph) isUsedAfter(from point, p place) (used bool) {
	g.follow(from, p.root, func(a access, _ point) bool {
		used = used || a.overlaps(p)
		return !used
	})
	return used
}
