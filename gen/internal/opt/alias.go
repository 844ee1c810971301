package opt

import (
	"slices"

	"golang.org/x/tools/container/intsets"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// isAccess reports whether a statement loads or stores a whole word.
func isAccess(s *tree.Stmt) bool { return s.Op == tree.OpLoad || s.Op == tree.OpStore && s.Size == 8 }

// isFixed reports whether an access is to a word that every receiver has.
func isFixed(f *tree.Func, s *tree.Stmt) bool {
	return s.Region == f.Receiver && s.A == 0 && 0 <= s.Imm && s.Imm < int64(s.Region.Words)
}

func mayWrite(s *tree.Stmt) bool {
	return s.Op == tree.OpCall || s.Region != nil && s.Op != tree.OpLoad
}

func regionsOverlap(a, b *tree.Region) bool {
	return a == b || a.Space == tree.Heap && b.Space == tree.Heap && !a.ReadOnly && !b.ReadOnly
}

// mayAlias reports whether two statements with regions may touch the same word. An index
// that is in scope at both has the same value at both.
func mayAlias(a, b *tree.Stmt) bool {
	switch {
	case a.A == b.A && a.Region == b.Region && isAccess(a) && isAccess(b):
		return a.Imm == b.Imm
	case a.Fields != nil && b.Fields != nil:
		return slices.ContainsFunc(a.Fields, func(f *tree.Field) bool { return slices.Contains(b.Fields, f) })
	}
	return regionsOverlap(a.Region, b.Region)
}

// A footprint is the memory that some accesses may touch.
type footprint struct {
	fields  intsets.Sparse
	regions []*tree.Region // of the accesses with fields
	whole   []*tree.Region // of the others
}

func (p *footprint) add(s *tree.Stmt) {
	if s.Fields == nil {
		p.whole = with(p.whole, s.Region)
		return
	}
	p.regions = with(p.regions, s.Region)
	for _, f := range s.Fields {
		p.fields.Insert(f.ID)
	}
}

func (p *footprint) addAll(other *footprint) {
	p.fields.UnionWith(&other.fields)
	p.regions, p.whole = with(p.regions, other.regions...), with(p.whole, other.whole...)
}

// with returns a list that also has some elements.
func with[T comparable](list []T, elements ...T) []T {
	for _, x := range elements {
		if !slices.Contains(list, x) {
			list = append(list, x)
		}
	}
	return list
}

func (p *footprint) has(s *tree.Stmt) bool {
	overlaps := func(r *tree.Region) bool { return regionsOverlap(r, s.Region) }
	return slices.ContainsFunc(s.Fields, func(f *tree.Field) bool { return p.fields.Has(f.ID) }) ||
		slices.ContainsFunc(p.whole, overlaps) || s.Fields == nil && slices.ContainsFunc(p.regions, overlaps)
}

// A summary is what some code may read or write, and what it may write.
type summary struct{ touched, written footprint }

// effects remembers the summaries of routines. They stay valid while code is only removed.
type effects map[*tree.Routine]*summary

func (e effects) ofList(list []*tree.Stmt) *summary {
	sum := new(summary)
	for s := range tree.All(list) {
		switch {
		case s.Op == tree.OpCall:
			sum.touched.addAll(&e.of(s.Callee).touched)
			sum.written.addAll(&e.of(s.Callee).written)
		case mayWrite(s):
			sum.written.add(s)
			fallthrough
		case s.Region != nil:
			sum.touched.add(s)
		}
	}
	return sum
}

func (e effects) of(r *tree.Routine) *summary {
	if e[r] == nil {
		e[r] = e.ofList(r.Body)
	}
	return e[r]
}

// writes reports whether a statement, without those inside it, may change the word of an access.
func (e effects) writes(s, access *tree.Stmt) bool {
	if s.Op == tree.OpCall {
		return e.of(s.Callee).written.has(access)
	}
	return mayWrite(s) && mayAlias(s, access)
}

// touches is writes for a statement that may also read the word.
func (e effects) touches(s, access *tree.Stmt) bool {
	if s.Op == tree.OpCall {
		return e.of(s.Callee).touched.has(access)
	}
	return s.Region != nil && mayAlias(s, access)
}
