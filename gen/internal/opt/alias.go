package opt

import (
	"slices"

	"golang.org/x/tools/container/intsets"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// isWordAccess reports whether s loads or stores a whole word.
func isWordAccess(s *tree.Stmt) bool {
	return s.Op == tree.OpLoad || s.Op == tree.OpStore && s.Size == 8
}

// isFixedReceiverWord reports whether the access s is to a constant offset inside the receiver, which is
// always safe to load.
func isFixedReceiverWord(f *tree.Func, s *tree.Stmt) bool {
	return s.Region == f.Receiver && s.A == 0 && 0 <= s.Imm && s.Imm < int64(s.Region.Words)
}

// mayWrite reports whether s may write memory, not counting the statements nested in it. Every Call counts,
// and so does every access but a Load: a Take, for example, advances its stream.
func mayWrite(s *tree.Stmt) bool {
	return s.Op == tree.OpCall || s.Region != nil && s.Op != tree.OpLoad
}

// regionsOverlap reports whether a word of a may also be a word of b, by the rule at [tree.Region].
func regionsOverlap(a, b *tree.Region) bool {
	return a == b || a.Space == tree.Heap && b.Space == tree.Heap && !a.ReadOnly && !b.ReadOnly
}

// mayAlias reports whether the memory accesses a and b may touch the same word. It relies on an index
// being a temporary or a constant, which has the same value at both statements.
func mayAlias(a, b *tree.Stmt) bool {
	switch {
	case a.A == b.A && a.Region == b.Region && isWordAccess(a) && isWordAccess(b):
		return a.Imm == b.Imm
	case a.Fields != nil && b.Fields != nil:
		return slices.ContainsFunc(a.Fields, func(f *tree.Field) bool { return slices.Contains(b.Fields, f) })
	}
	return regionsOverlap(a.Region, b.Region)
}

// A footprint is a conservative set of the memory that a group of accesses may touch.
type footprint struct {
	fields  intsets.Sparse // the IDs of the fields that the accesses list
	regions []*tree.Region // the regions of the accesses that list their fields
	whole   []*tree.Region // the regions of the accesses that may touch any word
}

// add adds the memory that the access s may touch.
func (p *footprint) add(s *tree.Stmt) {
	if s.Fields == nil {
		p.whole = appendUnique(p.whole, s.Region)
		return
	}
	p.regions = appendUnique(p.regions, s.Region)
	for _, f := range s.Fields {
		p.fields.Insert(f.ID)
	}
}

func (p *footprint) addAll(other *footprint) {
	p.fields.UnionWith(&other.fields)
	p.regions, p.whole = appendUnique(p.regions, other.regions...), appendUnique(p.whole, other.whole...)
}

// appendUnique appends to list the elements that it does not contain yet.
func appendUnique[T comparable](list []T, elements ...T) []T {
	for _, x := range elements {
		if !slices.Contains(list, x) {
			list = append(list, x)
		}
	}
	return list
}

// mayAlias reports whether the access s may touch a word of the footprint.
func (p *footprint) mayAlias(s *tree.Stmt) bool {
	overlaps := func(r *tree.Region) bool { return regionsOverlap(r, s.Region) }
	return slices.ContainsFunc(s.Fields, func(f *tree.Field) bool { return p.fields.Has(f.ID) }) ||
		slices.ContainsFunc(p.whole, overlaps) || s.Fields == nil && slices.ContainsFunc(p.regions, overlaps)
}

// A summary holds the memory that a piece of code may read or write (touched), and the part of it that
// the code may write.
type summary struct{ touched, written footprint }

// An effectCache computes summaries, and caches those of routines. The cache stays valid as long as
// statements are only removed.
type effectCache map[*tree.Routine]*summary

// summarize returns the summary of list, including the routines that it calls.
func (e effectCache) summarize(list []*tree.Stmt) *summary {
	sum := new(summary)
	for s := range tree.All(list) {
		switch {
		case s.Op == tree.OpCall:
			sum.touched.addAll(&e.summarizeRoutine(s.Callee).touched)
			sum.written.addAll(&e.summarizeRoutine(s.Callee).written)
		case mayWrite(s):
			sum.written.add(s)
			fallthrough
		case s.Region != nil:
			sum.touched.add(s)
		}
	}
	return sum
}

func (e effectCache) summarizeRoutine(r *tree.Routine) *summary {
	if e[r] == nil {
		e[r] = e.summarize(r.Body)
	}
	return e[r]
}

// writes reports whether s may write the word that access touches. It considers the routine that s
// calls, but not the statements nested in s.
func (e effectCache) writes(s, access *tree.Stmt) bool {
	if s.Op == tree.OpCall {
		return e.summarizeRoutine(s.Callee).written.mayAlias(access)
	}
	return mayWrite(s) && mayAlias(s, access)
}

// touches is like writes, but also reports true if s may only read the word.
func (e effectCache) touches(s, access *tree.Stmt) bool {
	if s.Op == tree.OpCall {
		return e.summarizeRoutine(s.Callee).touched.mayAlias(access)
	}
	return s.Region != nil && mayAlias(s, access)
}
