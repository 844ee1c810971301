package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// This file contains the helpers with which passes create, replace and move statements.

// A builder is a [tree.Builder] with the further methods that passes need.
type builder struct{ tree.Builder }

// newBuilder returns a builder that appends to code, and gives site to the statements that have none.
func newBuilder(f *tree.Func, site *tree.Site, code ...*tree.Stmt) *builder {
	return &builder{tree.Builder{Func: f, Site: site, Code: code}}
}

// equalConst adds the comparison x == c, and returns its result.
func (b *builder) equalConst(x tree.Var, c int64) tree.Var {
	return b.Compare(tree.OpEqual, x, b.Int(c))
}

// load adds a load of the word that template addresses, and returns its result. template is an existing
// access, or a Stmt with only the fields for an address set.
func (b *builder) load(template *tree.Stmt) tree.Var {
	return b.Compute(tree.Int, tree.Stmt{Op: tree.OpLoad, Region: template.Region, Fields: template.Fields, A: template.A, Imm: template.Imm, IsLength: template.IsLength, Site: template.Site})
}

// loadOrElse adds an If that assigns the results of loads. Where condition is true, it performs the
// loads unchanged. Elsewhere it takes each result from the code that alternative adds.
func (b *builder) loadOrElse(condition tree.Var, loads []*tree.Stmt, alternative func(b *builder, load *tree.Stmt) tree.Var) {
	plain, other := newBuilder(b.Func, b.Site), newBuilder(b.Func, b.Site)
	var words []tree.Var
	for i, s := range loads {
		words = append(words, b.Mutable(tree.Int))
		plain.Set(words[i], plain.load(s))
		other.Set(words[i], alternative(other, s))
	}
	b.Add(&tree.Stmt{Op: tree.OpIf, A: condition, Body: plain.Code, Else: other.Code})
	for i, s := range loads {
		b.Set(s.Dst, words[i])
	}
}

// store adds a store of x to the word that template addresses.
func (b *builder) store(template *tree.Stmt, x tree.Var) {
	b.Add(&tree.Stmt{Op: tree.OpStore, Region: template.Region, Fields: template.Fields, A: template.A, Imm: template.Imm, B: x, Size: 8, Site: template.Site})
}

// ifThen adds an If without an Else, whose Body is what body adds.
func (b *builder) ifThen(condition tree.Var, placement tree.Placement, body func()) {
	b.addCompound(&tree.Stmt{Op: tree.OpIf, A: condition, Placement: placement}, body)
}

// addCompound adds the compound statement s, and sets its Body to what body adds.
func (b *builder) addCompound(s *tree.Stmt, body func()) {
	s.Body = b.Capture(body)
	b.Add(s)
}

// rewrite calls replace for every statement of list at any depth, inner statements first, and returns
// the new list. Whatever replace adds to the builder is inserted before the statement. If replace
// returns true, the statement itself is removed. The added statements are not visited, and nested lists are
// replaced in place.
func rewrite(f *tree.Func, list []*tree.Stmt, replace func(b *builder, s *tree.Stmt) bool) []*tree.Stmt {
	b := newBuilder(f, nil, make([]*tree.Stmt, 0, len(list))...)
	for _, s := range list {
		if s.Op.IsCompound() {
			s.Body, s.Else = rewrite(f, s.Body, replace), rewrite(f, s.Else, replace)
		}
		b.Site = s.Site
		if !replace(b, s) {
			b.Code = append(b.Code, s)
		}
	}
	return b.Code
}

// rewriteAll applies [rewrite] to the body of f and to the bodies of its routines.
func rewriteAll(f *tree.Func, replace func(b *builder, s *tree.Stmt) bool) {
	for body := range f.Bodies() {
		*body = rewrite(f, *body, replace)
	}
}

// rewriteLoads returns list with the loads for which wanted is true replaced by what replace adds. It
// leaves cold code alone. Adjacent loads with the same index are passed to replace together, so that
// lowering can still combine them.
func rewriteLoads(f *tree.Func, list []*tree.Stmt, wanted func(*tree.Stmt) bool, replace func(b *builder, loads []*tree.Stmt)) []*tree.Stmt {
	b := newBuilder(f, nil)
	for len(list) > 0 {
		s, n := list[0], 1
		b.Site = s.Site
		if wanted(s) {
			for n < len(list) && list[n].A == s.A && wanted(list[n]) {
				n++
			}
			replace(b, list[:n])
		} else {
			if !s.Cold() {
				s.Body = rewriteLoads(f, s.Body, wanted, replace)
			}
			s.Else = rewriteLoads(f, s.Else, wanted, replace)
			b.Add(s)
		}
		list = list[n:]
	}
	return b.Code
}

// definitions returns, by Var, the statement that assigns each temporary. The entries of other
// variables, and of routines' parameters, are nil.
func definitions(f *tree.Func) []*tree.Stmt {
	defs := make([]*tree.Stmt, f.NumVars())
	for s := range f.Statements() {
		for v := range s.Defs() {
			if f.IsTemporary(*v) {
				defs[*v] = s
			}
		}
	}
	return defs
}

// escapingLeaves returns the Leaves in list whose target Blocks are outside list.
func escapingLeaves(list []*tree.Stmt) (leaves []*tree.Stmt) {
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

// interceptLeaves adds list inside a new Block, and redirects the given Leaves to the end of that Block.
// It returns the statements that send the redirected lanes on to their original targets. The caller adds
// those statements after the code that every lane must run first.
//
// The temporaries of list go out of scope at the end of the Block: see [repairScopes].
func (b *builder) interceptLeaves(list, leaves []*tree.Stmt) (onward []*tree.Stmt) {
	// At run time, destination holds the index in targets of the Block that a lane is leaving, or 0 for none.
	block, targets, destination := &tree.Stmt{Op: tree.OpBlock}, []*tree.Stmt{nil}, b.Mutable(tree.Int)
	block.Body = rewrite(b.Func, list, func(inner *builder, s *tree.Stmt) bool {
		if slices.Contains(leaves, s) {
			targets = appendUnique(targets, s.Target)
			inner.Set(destination, b.Int(int64(slices.Index(targets, s.Target))))
			s.Target = block
		}
		return false
	})
	b.Set(destination, b.Int(0))
	b.Add(block)
	after := newBuilder(b.Func, b.Site)
	for i, target := range targets[1:] {
		after.ifThen(after.equalConst(after.Get(destination), int64(i+1)), tree.InLine, func() { after.Add(&tree.Stmt{Op: tree.OpLeave, Target: target}) })
	}
	return after.Code
}
