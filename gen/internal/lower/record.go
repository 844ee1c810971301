package lower

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// The words of a record in the Heap move together for much less than they do one by one. So a load
// takes the later loads of its record with it, and a store waits for the later stores.

// maxGap is the most words between two that move together.
const maxGap = 16

// together returns s and the like accesses after it to the same record, as far as they can be
// reordered with what lies between them, in the order of their words.
func together(s *tree.Stmt, rest []*tree.Stmt) []*tree.Stmt {
	group := []*tree.Stmt{s}
	for _, next := range rest {
		isNear := func(other *tree.Stmt) bool { return max(other.Imm-next.Imm, next.Imm-other.Imm) <= maxGap }
		isSame := func(other *tree.Stmt) bool { return other.Imm == next.Imm }
		alike := next.Op == s.Op && next.Size == s.Size && next.A == s.A && next.Region.Space == tree.Heap
		if alike && slices.ContainsFunc(group, isNear) && !slices.ContainsFunc(group, isSame) {
			group = append(group, next)
		} else if !next.Op.Pure() || s.Op == tree.OpStore && next.Op == tree.OpLoad && next.Region.Space == tree.Heap && !next.Region.ReadOnly {
			break
		}
	}
	return group
}

func byWord(group []*tree.Stmt) (sorted []*tree.Stmt, offsets []int) {
	sorted = slices.SortedFunc(slices.Values(group), func(a, b *tree.Stmt) int { return cmp.Compare(a.Imm, b.Imm) })
	for _, s := range sorted {
		offsets = append(offsets, int(s.Imm))
	}
	return sorted, offsets
}

func (l *lowerer) gather(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	if s.Region.Space == tree.Rows {
		memory, index := l.inRows(s)
		l.values[s.Dst] = value{ints: memory.Gather(active, index)}
		return
	}
	loads, offsets := byWord(slices.DeleteFunc(together(s, rest), func(load *tree.Stmt) bool { return l.moved[load] }))
	for i, word := range l.heap.GatherWords(active, l.index(s).ints, offsets) {
		l.values[loads[i].Dst], l.moved[loads[i]] = value{ints: word}, true
	}
}

func (l *lowerer) scatter(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	if s.Region.Space == tree.Rows {
		memory, index := l.inRows(s)
		memory.Scatter(active, index, l.value(s.B).ints)
		return
	}
	if l.waiting == nil {
		l.waiting = together(s, rest)
	}
	if s != l.waiting[len(l.waiting)-1] {
		return
	}
	stores, offsets := byWord(l.waiting)
	var words []ir.Ints
	for _, store := range stores {
		words = append(words, l.value(store.B).ints)
	}
	l.heap.ScatterWords(active, l.index(s).ints, offsets, words)
	l.waiting = nil
}
