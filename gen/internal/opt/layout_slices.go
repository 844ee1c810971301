package opt

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// This file is the part of the layout passes that handles a model's slices. A field of a slice's
// elements can be kept in [tree.Rows], like a field of the model itself, which pays off if the model scans
// the slice. The field's index in those rows is its distance in words from the start of the slice.

// SliceRegion returns the name of the region that holds the rows of a slice. header is the word offset
// of the slice's header in the receiver.
func SliceRegion(header int64) string { return fmt.Sprint("Slice", header) }

// movableFields returns a map that is true for the fields of slice elements that may be moved into rows. The
// slice's header must be at a constant offset in a model, and the slice must never grow. A slice that no
// kernel writes is not moved, as it is faster as one table that all lanes share.
func movableFields(funcs []*tree.Func) map[*tree.Field]bool {
	// A field is pinned if some statement touches it other than by a Load or Store of a whole word, or may
	// touch memory outside its slice instead. A Grow thus pins the slice's header. written is keyed by the
	// header, and is true if some element is stored to.
	movable, pinned, written := map[*tree.Field]bool{}, map[*tree.Field]bool{}, map[*tree.Field]bool{}
	for _, f := range funcs {
		for s := range f.Statements() {
			for _, field := range s.Fields {
				elsewhere := func(other *tree.Field) bool { return other.Slice != field.Slice }
				movable[field] = f.Model && field.Slice != nil && field.Slice.Dims == nil && field.Stride > 0
				pinned[field] = pinned[field] || !isWordAccess(s) || slices.ContainsFunc(s.Fields, elsewhere)
				written[field.Slice] = written[field.Slice] || s.Op == tree.OpStore
			}
		}
	}
	for field := range movable {
		movable[field] = movable[field] && !pinned[field] && !pinned[field.Slice] && written[field.Slice]
	}
	return movable
}

// isSliceStart reports whether v is the word address of the first element of the slice with the given
// header.
func (a addressAnalysis) isSliceStart(v tree.Var, header *tree.Field) bool {
	load := a.byteAddress(v)
	return load != nil && load.Op == tree.OpLoad && isFixedReceiverWord(a.Func, load) && load.Imm == header.First
}

// offsetTerms decomposes address into the start of the slice with the given header, plus a list of
// terms. For a Record, the term is the index and not its product with the element size. ok is false if
// address does not have that form.
func (a addressAnalysis) offsetTerms(address tree.Var, header *tree.Field) (terms []tree.Var, ok bool) {
	if a.isSliceStart(address, header) {
		return nil, true
	}
	sum := a.defs[address]
	if sum == nil || sum.Op != tree.OpAdd && sum.Op != tree.OpRecord {
		return nil, false
	}
	terms, ok = a.offsetTerms(sum.A, header)
	if ok || sum.Op == tree.OpRecord {
		return append(terms, sum.B), ok
	}
	terms, ok = a.offsetTerms(sum.B, header)
	return append(terms, sum.A), ok
}

// hasUniformOffset reports whether the access s has the same offset in all lanes, relative to each
// lane's own receiver or slice.
func (a addressAnalysis) hasUniformOffset(s *tree.Stmt) bool {
	if s.Region == a.Receiver {
		return a.Uniform(s.A)
	}
	terms, ok := a.offsetTerms(s.A, s.Fields[0].Slice)
	return ok && !slices.ContainsFunc(terms, func(v tree.Var) bool { return !a.Uniform(v) })
}

// These bound the estimates of scanFactor.
const (
	typicalLength = 16 // the assumed number of elements of a slice
	longestScan   = 64 // the maximum number of elements that are counted in an array
)

// scanFactor returns the factor by which the access s probably runs more often than [Weights] estimates.
// An index that is uniform but not constant is most likely a loop counter that visits every element.
func (a addressAnalysis) scanFactor(s *tree.Stmt) float64 {
	indexes, length := []tree.Var{s.A}, min(s.Fields[0].Count(), longestScan)
	if s.Region != a.Receiver {
		indexes, _ = a.offsetTerms(s.A, s.Fields[0].Slice)
		length = typicalLength
	}
	if !a.hasUniformOffset(s) || !slices.ContainsFunc(indexes, a.IsTemporary) {
		return 1
	}
	return max(1, float64(length)/loopWeight) // Weights has already counted loopWeight iterations
}

// moveToRows rewrites s, an access to an element of a slice, to address the slice's rows. It adds the
// new index's computation to b, and the rows' region to the function. [expandRecords] must already have run.
func (a addressAnalysis) moveToRows(b *builder, s *tree.Stmt) {
	header := s.Fields[0].Slice
	if terms, ok := a.offsetTerms(s.A, header); ok {
		s.A = b.Int(0)
		for _, term := range terms {
			s.A = b.Op(tree.OpAdd, s.A, term)
		}
	} else {
		start := b.Op(tree.OpShr, b.load(&tree.Stmt{Region: a.Receiver, Fields: []*tree.Field{header}, Imm: header.First}), b.Int(3))
		s.A = b.Op(tree.OpSub, s.A, start)
	}
	name := SliceRegion(header.First)
	i := slices.IndexFunc(a.Regions, func(r *tree.Region) bool { return r.Name == name })
	if i < 0 {
		i, a.Regions = len(a.Regions), append(a.Regions, &tree.Region{Space: tree.Rows, Name: name, DynamicSize: true})
	}
	s.Region = a.Regions[i]
}
