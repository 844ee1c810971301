package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// This file has the tools with which passes write and move statements.

// A builder collects new statements that stand for one place in the source.
type builder struct {
	*tree.Func
	site *tree.Site
	code []*tree.Stmt
}

func (b *builder) add(list ...*tree.Stmt) {
	for _, s := range list {
		if s.Site == nil {
			s.Site = b.site
		}
	}
	b.code = append(b.code, list...)
}

// compute adds a statement with a new temporary for its result.
func (b *builder) compute(k tree.Kind, s tree.Stmt) tree.Var {
	s.Dst = b.Temporary(k)
	b.add(&s)
	return s.Dst
}

func (b *builder) op(op tree.Op, x, y tree.Var) tree.Var {
	return b.compute(b.Kind(x), tree.Stmt{Op: op, A: x, B: y})
}

func (b *builder) compare(op tree.Op, x, y tree.Var) tree.Var {
	return b.compute(tree.Bool, tree.Stmt{Op: op, A: x, B: y})
}

func (b *builder) equal(x tree.Var, c int64) tree.Var { return b.compare(tree.OpEqual, x, b.Int(c)) }

func (b *builder) choose(condition, yes, no tree.Var) tree.Var {
	return b.compute(b.Kind(yes), tree.Stmt{Op: tree.OpSelect, A: condition, B: yes, C: no})
}

func (b *builder) get(mutable tree.Var) tree.Var { return b.op(tree.OpCopy, mutable, 0) }

func (b *builder) set(dst, x tree.Var) { b.add(&tree.Stmt{Op: tree.OpCopy, Dst: dst, A: x}) }

// load adds a load of the word of another access.
func (b *builder) load(like *tree.Stmt) tree.Var {
	return b.compute(tree.Int, tree.Stmt{Op: tree.OpLoad, Region: like.Region, Fields: like.Fields, A: like.A, Imm: like.Imm, IsLength: like.IsLength, Site: like.Site})
}

// loadEitherWay adds a branch that gives some loads their results. Where the condition holds it makes
// the loads as they are, and otherwise it takes each value from alternative.
func (b *builder) loadEitherWay(condition tree.Var, loads []*tree.Stmt, alternative func(b *builder, load *tree.Stmt) tree.Var) {
	plain, other := &builder{Func: b.Func, site: b.site}, &builder{Func: b.Func, site: b.site}
	var words []tree.Var
	for i, s := range loads {
		words = append(words, b.Mutable(tree.Int))
		plain.set(words[i], plain.load(s))
		other.set(words[i], alternative(other, s))
	}
	b.add(&tree.Stmt{Op: tree.OpIf, A: condition, Body: plain.code, Else: other.code})
	for i, s := range loads {
		b.set(s.Dst, words[i])
	}
}

// store adds a store to the word of another access.
func (b *builder) store(like *tree.Stmt, x tree.Var) {
	b.add(&tree.Stmt{Op: tree.OpStore, Region: like.Region, Fields: like.Fields, A: like.A, Imm: like.Imm, B: x, Size: 8, Site: like.Site})
}

// when adds an If with what body adds.
func (b *builder) when(condition tree.Var, placement tree.Placement, body func()) {
	b.inside(&tree.Stmt{Op: tree.OpIf, A: condition, Placement: placement}, body)
}

// inside adds a statement whose Body is what body adds.
func (b *builder) inside(s *tree.Stmt, body func()) {
	outer := b.code
	b.code = nil
	body()
	s.Body, b.code = b.code, outer
	b.add(s)
}

// rewrite returns a list in which each statement, at any depth, has been offered to replace, inner
// ones first. If that reports true, what it has added to the builder takes the statement's place.
func rewrite(f *tree.Func, list []*tree.Stmt, replace func(b *builder, s *tree.Stmt) bool) []*tree.Stmt {
	b := &builder{Func: f, code: make([]*tree.Stmt, 0, len(list))}
	for _, s := range list {
		if s.Op <= tree.OpIf {
			s.Body, s.Else = rewrite(f, s.Body, replace), rewrite(f, s.Else, replace)
		}
		if b.site = s.Site; !replace(b, s) {
			b.code = append(b.code, s)
		}
	}
	return b.code
}

// rewriteAll is rewrite for a function and its routines.
func rewriteAll(f *tree.Func, replace func(b *builder, s *tree.Stmt) bool) {
	for body := range f.Bodies() {
		*body = rewrite(f, *body, replace)
	}
}

// rewriteLoads returns a list in which the wanted loads outside cold code have given way to what replace
// adds. It gets the adjacent loads of one record together, so that they can still move as one.
func rewriteLoads(f *tree.Func, list []*tree.Stmt, wanted func(*tree.Stmt) bool, replace func(b *builder, loads []*tree.Stmt)) []*tree.Stmt {
	b := &builder{Func: f}
	for len(list) > 0 {
		s, n := list[0], 1
		if b.site = s.Site; wanted(s) {
			for n < len(list) && list[n].A == s.A && wanted(list[n]) {
				n++
			}
			replace(b, list[:n])
		} else {
			if !s.Cold() {
				s.Body = rewriteLoads(f, s.Body, wanted, replace)
			}
			s.Else = rewriteLoads(f, s.Else, wanted, replace)
			b.add(s)
		}
		list = list[n:]
	}
	return b.code
}

// definitions returns the statement that sets each temporary, but for the parameters of routines.
func definitions(f *tree.Func) []*tree.Stmt {
	defs := make([]*tree.Stmt, f.Vars())
	for s := range f.Statements() {
		for v := range s.Defs() {
			if f.IsTemporary(*v) {
				defs[*v] = s
			}
		}
	}
	return defs
}

// escapes returns the Leaves in a list whose blocks are outside it.
func escapes(list []*tree.Stmt) (leaves []*tree.Stmt) {
	inside := map[*tree.Stmt]bool{}
	for s := range tree.All(list) {
		if s.Op == tree.OpBlock {
			inside[s] = true
		} else if s.Op == tree.OpLeave && !inside[s.Target] {
			leaves = append(leaves, s)
		}
	}
	return leaves
}

// intercept adds a list in a Block, and makes some of its Leaves end there. It returns, for
// the caller to add later, the statements that send those lanes on to where they were going.
// The list's temporaries are then out of scope: see [repairScopes].
func (b *builder) intercept(list, leaves []*tree.Stmt) (onward []*tree.Stmt) {
	block, targets, which := &tree.Stmt{Op: tree.OpBlock}, []*tree.Stmt{nil}, b.Mutable(tree.Int)
	block.Body = rewrite(b.Func, list, func(inner *builder, s *tree.Stmt) bool {
		if slices.Contains(leaves, s) {
			targets = with(targets, s.Target)
			inner.set(which, b.Int(int64(slices.Index(targets, s.Target))))
			s.Target = block
		}
		return false
	})
	b.set(which, b.Int(0))
	b.add(block)
	after := &builder{Func: b.Func, site: b.site}
	for i, target := range targets[1:] {
		after.when(after.equal(after.get(which), int64(i+1)), tree.InLine, func() { after.add(&tree.Stmt{Op: tree.OpLeave, Target: target}) })
	}
	return after.code
}
