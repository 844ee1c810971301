package opt

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A field of the elements of a model's slice can lie in rows too, which pays if the model scans it. Its
// word in those rows is its distance from the slice's start.

// SliceRegion names the rows of the slice whose header starts at a word of the receiver.
func SliceRegion(header int64) string { return fmt.Sprint("Slice", header) }

// movableFields returns the fields of slices that may lie in rows. Such a slice has a fixed place in
// a model, and never grows. One that nothing writes is better off as a table that all lanes share.
func movableFields(funcs []*tree.Func) map[*tree.Field]bool {
	movable, pinned, written := map[*tree.Field]bool{}, map[*tree.Field]bool{}, map[*tree.Field]bool{}
	for _, f := range funcs {
		for s := range f.Statements() {
			for _, field := range s.Fields {
				elsewhere := func(other *tree.Field) bool { return other.Slice != field.Slice }
				movable[field] = f.Model && field.Slice != nil && field.Slice.Dims == nil && field.Stride > 0
				pinned[field] = pinned[field] || !isAccess(s) || slices.ContainsFunc(s.Fields, elsewhere)
				written[field.Slice] = written[field.Slice] || s.Op == tree.OpStore
			}
		}
	}
	for field := range movable {
		movable[field] = movable[field] && !pinned[field] && !pinned[field.Slice] && written[field.Slice]
	}
	return movable
}

// isStart reports whether a variable is the start of the slice with a header.
func (a addressing) isStart(v tree.Var, header *tree.Field) bool {
	load := a.pointer(v)
	return load != nil && load.Op == tree.OpLoad && isFixed(a.Func, load) && load.Imm == header.First
}

// terms returns what has been added to the start of a slice to make an address, if that can be seen.
// The index of a Record stands for its product.
func (a addressing) terms(address tree.Var, header *tree.Field) (terms []tree.Var, ok bool) {
	if a.isStart(address, header) {
		return nil, true
	}
	sum := a.defs[address]
	if sum == nil || sum.Op != tree.OpAdd && sum.Op != tree.OpRecord {
		return nil, false
	}
	if terms, ok = a.terms(sum.A, header); ok || sum.Op == tree.OpRecord {
		return append(terms, sum.B), ok
	}
	terms, ok = a.terms(sum.B, header)
	return append(terms, sum.A), ok
}

// isUniform reports whether an access reaches the same word of its receiver or its slice in all lanes.
func (a addressing) isUniform(s *tree.Stmt) bool {
	if s.Region == a.Receiver {
		return a.Uniform(s.A)
	}
	terms, ok := a.terms(s.A, s.Fields[0].Slice)
	return ok && !slices.ContainsFunc(terms, func(v tree.Var) bool { return !a.Uniform(v) })
}

// The number of elements that a slice is taken to have, and the most that count in an array.
const (
	typicalLength = 16
	longestScan   = 64
)

// scanFactor returns how much more often than its weight says an access runs. Where its index is the
// same in all lanes and yet no constant, it most likely visits every element.
func (a addressing) scanFactor(s *tree.Stmt) float64 {
	indexes, length := []tree.Var{s.A}, min(s.Fields[0].Count(), longestScan)
	if s.Region != a.Receiver {
		indexes, _ = a.terms(s.A, s.Fields[0].Slice)
		length = typicalLength
	}
	if !a.isUniform(s) || !slices.ContainsFunc(indexes, a.IsTemporary) {
		return 1
	}
	return max(1, float64(length)/loopWeight)
}

// moveToRows rewrites an access to a slice's element, in a function without Records.
func (a addressing) moveToRows(b *builder, s *tree.Stmt) {
	header := s.Fields[0].Slice
	if terms, ok := a.terms(s.A, header); ok {
		s.A = b.Int(0)
		for _, term := range terms {
			s.A = b.op(tree.OpAdd, s.A, term)
		}
	} else {
		start := b.op(tree.OpShr, b.load(&tree.Stmt{Region: a.Receiver, Fields: []*tree.Field{header}, Imm: header.First}), b.Int(3))
		s.A = b.op(tree.OpSub, s.A, start)
	}
	name := SliceRegion(header.First)
	i := slices.IndexFunc(a.Regions, func(r *tree.Region) bool { return r.Name == name })
	if i < 0 {
		i, a.Regions = len(a.Regions), append(a.Regions, &tree.Region{Space: tree.Rows, Name: name, Sized: true})
	}
	s.Region = a.Regions[i]
}
