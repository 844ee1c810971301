package lower

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// This file emits gathers and scatters. In the Heap, which is ordinary Go memory, it is much cheaper to
// access several words of a record together than one by one. Accesses are to the same record if they have
// the same index A, and differ only in the constant offset Imm. So a load is combined with later loads of
// the same record, and a store is delayed until the last store to that record.

// maxGap is the maximum distance, in words, from an access to the nearest one that it is combined with.
const maxGap = 16

// combinableAccesses returns s and the accesses that can be combined with it, in program order. rest holds
// the statements after s. The accesses have the same operation and record as s, and can be reordered with
// the statements between them.
func combinableAccesses(s *tree.Stmt, rest []*tree.Stmt) []*tree.Stmt {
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

// sortByOffset returns the accesses of group sorted by their constant offsets, and those offsets.
func sortByOffset(group []*tree.Stmt) (sorted []*tree.Stmt, offsets []int) {
	sorted = slices.SortedFunc(slices.Values(group), func(a, b *tree.Stmt) int { return cmp.Compare(a.Imm, b.Imm) })
	for _, s := range sorted {
		offsets = append(offsets, int(s.Imm))
	}
	return sorted, offsets
}

// gather emits the Load s, which has a varying index. In the Heap it also emits the loads in rest that can be
// combined with s, and marks them in l.loadedEarly.
func (l *lowerer) gather(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	if s.Region.Space == tree.Rows {
		memory, index := l.rowGatherOperands(s)
		l.values[s.Dst] = value{ints: memory.Gather(active, index)}
		return
	}
	loads, offsets := sortByOffset(slices.DeleteFunc(combinableAccesses(s, rest), func(load *tree.Stmt) bool { return l.loadedEarly[load] }))
	for i, word := range l.heap.GatherWords(active, l.index(s).ints, offsets) {
		l.values[loads[i].Dst], l.loadedEarly[loads[i]] = value{ints: word}, true
	}
}

// scatter emits the Store s as a scatter. In the Heap it emits nothing until s is the last of the stores that
// are combined, and then emits them all.
func (l *lowerer) scatter(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	if s.Region.Space == tree.Rows {
		memory, index := l.rowGatherOperands(s)
		memory.Scatter(active, index, l.value(s.B).ints)
		return
	}
	if l.pendingStores == nil {
		l.pendingStores = combinableAccesses(s, rest)
	}
	if s != l.pendingStores[len(l.pendingStores)-1] {
		return
	}
	stores, offsets := sortByOffset(l.pendingStores)
	var words []ir.Ints
	for _, store := range stores {
		words = append(words, l.value(store.B).ints)
	}
	l.heap.ScatterWords(active, l.index(s).ints, offsets, words)
	l.pendingStores = nil
}
