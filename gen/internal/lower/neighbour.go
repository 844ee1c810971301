package lower

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// Two neighbouring words of the Heap cost about what one does. So a load takes a
// later one with it, and a store waits for a later one.

// neighbour returns the access of the word before or after that of s, with nothing
// between the two that either depends on. A pair that starts at an even offset is
// preferred: a load is slow if it straddles two recent stores.
func (l *lowerer) neighbour(s *tree.Stmt, rest []*tree.Stmt) (found *tree.Stmt) {
	if s.Region.Space != tree.Heap || l.b.Width == 1 {
		return nil
	}
	stored := map[int64]bool{} // the words that have changed since s
	for _, next := range rest {
		inHeap := next.Region != nil && next.Region.Space == tree.Heap
		sameStruct := inHeap && next.A == s.A && (next.Op == tree.OpLoad || next.Size == 8)
		if sameStruct && next.Op == s.Op && (next.Imm == s.Imm+1 || next.Imm == s.Imm-1) && !stored[next.Imm] && !l.paired[next] {
			if next.Imm == s.Imm^1 {
				return next
			}
			found = cmp.Or(found, next)
		}
		if sameStruct && next.Op == tree.OpStore {
			stored[next.Imm] = true
		} else if !next.Op.Pure() {
			break
		}
		if s.Op == tree.OpStore && (stored[s.Imm] || inHeap && next.Op == tree.OpLoad && !next.Region.ReadOnly) {
			break
		}
	}
	return found
}

// inOrder returns two neighbours, the lower first.
func inOrder(a, b *tree.Stmt) (low, high *tree.Stmt) {
	if b.Imm < a.Imm {
		return b, a
	}
	return a, b
}

// lineOf returns the loads of a word of the Heap and of the next seven, if s is the first of
// them and nothing between them changes memory.
func (l *lowerer) lineOf(s *tree.Stmt, rest []*tree.Stmt) (loads [ir.LineWords]*tree.Stmt, ok bool) {
	if s.Region.Space != tree.Heap || !l.b.GathersLines() {
		return loads, false
	}
	loads[0] = s
	for _, next := range rest {
		if !next.Op.Pure() {
			break
		}
		if i := next.Imm - s.Imm; next.Op == tree.OpLoad && next.Region.Space == tree.Heap && next.A == s.A && 0 < i && i < ir.LineWords && !l.paired[next] {
			loads[i] = next
		}
	}
	return loads, !slices.Contains(loads[:], nil)
}

func (l *lowerer) gather(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	if loads, ok := l.lineOf(s, rest); ok {
		memory, index := l.scattered(s)
		for i, word := range memory.GatherLine(active, index) {
			l.values[loads[i].Dst], l.paired[loads[i]] = value{ints: word}, true
		}
		return
	}
	other := l.neighbour(s, rest)
	if other == nil {
		memory, index := l.scattered(s)
		l.values[s.Dst] = value{ints: memory.Gather(active, index)}
		return
	}
	low, high := inOrder(s, other)
	memory, index := l.scattered(low)
	first, second := memory.GatherPair(active, index)
	l.values[low.Dst], l.values[high.Dst], l.paired[other] = value{ints: first.AsInts()}, value{ints: second}, true
}

func (l *lowerer) scatter(s *tree.Stmt, rest []*tree.Stmt, active ir.Mask) {
	if earlier := l.waiting[s]; earlier != nil {
		low, high := inOrder(s, earlier)
		memory, index := l.scattered(low)
		memory.ScatterPair(active, index, l.value(low.B).ints.AsFloats(), l.value(high.B).ints)
	} else if later := l.neighbour(s, rest); later != nil {
		l.waiting[later], l.paired[later] = s, true
	} else {
		memory, index := l.scattered(s)
		memory.Scatter(active, index, l.value(s.B).ints)
	}
}
