package regalloc

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/flow"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Distances count instructions along the shortest path that enters no unlikely code.
const (
	loopExit = 512  // what leaving a loop adds, so that uses within it come first
	horizon  = 2048 // uses beyond this are all alike, which keeps the lists short

	far  = 1 << 24 // for the place of a use beyond the horizon
	dead = far + 1 // for that of a value that nothing reads
)

// A nextUse is the distance to the next instruction that reads a variable.
// Lists of them are sorted by variable.
type nextUse struct {
	variable ir.Value
	distance int32
}

// nextUses has the place where each operand of each instruction is read next, as if the
// code went straight on past the end of the block.
type nextUses struct {
	places []int32 // for an instruction's uses, and then for its results
	first  []int32 // where those of each instruction start
}

func (n *nextUses) after(i int) []int32 { return n.places[n.first[i]:n.first[i+1]] }

func distanceTo(list []nextUse, v ir.Value) int32 {
	if i, ok := slices.BinarySearchFunc(list, v, func(u nextUse, v ir.Value) int { return cmp.Compare(u.variable, v) }); ok {
		return list[i].distance
	}
	return far
}

func (a *allocator) findNextUses() {
	firsts, stale := make([][]nextUse, len(a.blocks)), make([]bool, len(a.blocks))
	for id := range a.blocks {
		firsts[id], stale[id] = a.firstMentions(&a.blocks[id]), true
	}
	var beyond, list []nextUse
	for slices.Contains(stale, true) {
		for _, b := range slices.Backward(a.order) {
			if !stale[b.ID] {
				continue
			}
			stale[b.ID] = false
			beyond = a.usesBeyond(b, beyond[:0])
			list = mergeUses(list[:0], firsts[b.ID], 0, beyond, int32(b.End-b.Start), func(own, _ int32) int32 { return own })
			if !slices.Equal(list, b.nearby) {
				b.nearby = append(b.nearby[:0], list...)
				for _, pred := range b.Preds {
					stale[pred.ID] = true
				}
			}
		}
	}
	a.findOperandUses()
}

// firstMentions lists how far into a block each variable is first read, or dead if it is
// written before that. Variables that live within the block are left out.
func (a *allocator) firstMentions(b *block) (list []nextUse) {
	for i := b.Start; i < b.End; i++ {
		for v := range a.Code[i].Uses() {
			if b.LiveIn.Has(*v) {
				list = append(list, nextUse{*v, int32(i - b.Start)})
			}
		}
		for v := range a.Code[i].Defs() {
			if b.LiveOut.Has(*v) && !b.LiveIn.Has(*v) {
				list = append(list, nextUse{*v, dead})
			}
		}
	}
	slices.SortStableFunc(list, func(x, y nextUse) int { return cmp.Compare(x.variable, y.variable) })
	return slices.CompactFunc(list, func(x, y nextUse) bool { return x.variable == y.variable })
}

// usesBeyond appends the uses that follow the end of a block, and that a register could last to.
func (a *allocator) usesBeyond(b *block, list []nextUse) []nextUse {
	along := func(next *flow.Block) (uses []nextUse, length int32) {
		if next == nil || next.Depth > b.Depth || isSharedExit(next) || b.Callee != nil && !preserves(a.Last(b.Block)) {
			return nil, 0
		}
		if next.Weight < b.Weight {
			length = loopExit
		}
		return a.block(next).nearby, length
	}
	x, toX := along(b.Next)
	y, toY := along(b.Target)
	return mergeUses(list, x, toX, y, toY, func(p, q int32) int32 { return min(p, q) })
}

// mergeUses appends the uses of two lists that start at given distances. Pick chooses
// for a variable that is in both.
func mergeUses(list, x []nextUse, toX int32, y []nextUse, toY int32, pick func(x, y int32) int32) []nextUse {
	for len(x) > 0 || len(y) > 0 {
		var u nextUse
		switch {
		case len(y) == 0 || len(x) > 0 && x[0].variable < y[0].variable:
			u, x = nextUse{x[0].variable, x[0].distance + toX}, x[1:]
		case len(x) == 0 || y[0].variable < x[0].variable:
			u, y = nextUse{y[0].variable, y[0].distance + toY}, y[1:]
		default:
			u, x, y = nextUse{x[0].variable, pick(x[0].distance+toX, y[0].distance+toY)}, x[1:], y[1:]
		}
		if u.distance < horizon {
			list = append(list, u)
		}
	}
	return list
}

func (a *allocator) findOperandUses() {
	n := &a.uses
	n.first = make([]int32, len(a.Code)+1)
	for i := range a.Code {
		n.first[i+1] = n.first[i]
		a.Code[i].Rename(func(v ir.Value) ir.Value { n.first[i+1]++; return v })
	}
	n.places = make([]int32, n.first[len(a.Code)])

	var beyond []nextUse
	next, seenIn := make([]int32, len(a.Kinds)), make([]*block, len(a.Kinds))
	for _, b := range a.order {
		beyond = a.usesBeyond(b, beyond[:0])
		for i, live := range a.Backward(b.Block) {
			in, places := &a.Code[i], n.after(i)[:0]
			place := func(v ir.Value) int32 {
				switch {
				case !live.Has(v):
					return dead
				case seenIn[v] == b:
					return next[v]
				}
				return min(far, int32(b.End)+distanceTo(beyond, v))
			}
			for v := range in.Uses() {
				if in.Writes(*v) {
					places = append(places, dead)
				} else {
					places = append(places, place(*v))
				}
			}
			for v := range in.Defs() {
				places = append(places, place(*v))
			}
			for v := range in.Uses() {
				next[*v], seenIn[*v] = int32(i), b
			}
		}
	}
}
