package regalloc

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A distance is the number of instructions on the shortest path that enters no cold code; see
// [allocator.usesAfter].
const (
	loopExitDistance = 512  // added on leaving a loop, so that uses within the loop come first
	maxUseDistance   = 2048 // uses further away than this are not tracked, which keeps the lists short

	far  = 1 << 24 // the next use of a live value that is read only beyond maxUseDistance, or on paths that usesAfter ignores
	dead = far + 1 // the next use of a value that is never read again
)

// A nextUse is the distance to the next instruction that reads a variable. Lists of them are sorted
// by variable. In contrast, [nextUses] and the spiller give a next use as an instruction's index.
type nextUse struct {
	variable ir.Value
	distance int32
}

// nextUses holds, for each operand and result of each instruction, the index of the instruction
// that reads it next. For a use in a later block, the index is the end of this block plus the
// distance from there.
type nextUses struct {
	indexes []int32 // for each instruction, those of its operands and then those of its results
	first   []int32 // where each instruction's part of indexes starts
}

// after returns the next uses of the operands of instruction i, followed by those of its results.
// Each is an instruction's index, far or dead.
func (n *nextUses) after(i int) []int32 { return n.indexes[n.first[i]:n.first[i+1]] }

// distanceTo returns the distance of v in list, or far if v is not there.
func distanceTo(list []nextUse, v ir.Value) int32 {
	if i, ok := slices.BinarySearchFunc(list, v, func(u nextUse, v ir.Value) int { return cmp.Compare(u.variable, v) }); ok {
		return list[i].distance
	}
	return far
}

// findNextUses computes block.upcoming by iterating to a fixed point, and then a.uses.
func (a *allocator) findNextUses() {
	firsts, pending := make([][]nextUse, len(a.blocks)), make([]bool, len(a.blocks))
	for id := range a.blocks {
		firsts[id], pending[id] = a.firstOccurrences(&a.blocks[id]), true
	}
	var beyond, list []nextUse
	for slices.Contains(pending, true) {
		for _, b := range slices.Backward(a.order) {
			if !pending[b.ID] {
				continue
			}
			pending[b.ID] = false
			beyond = a.usesAfter(b, beyond[:0])
			list = mergeUses(list[:0], firsts[b.ID], 0, beyond, int32(b.End-b.Start), func(own, _ int32) int32 { return own })
			if !slices.Equal(list, b.upcoming) {
				b.upcoming = append(b.upcoming[:0], list...)
				for _, pred := range b.Preds {
					pending[pred.ID] = true
				}
			}
		}
	}
	a.findOperandUses()
}

// firstOccurrences lists how far into b each variable is first read, or dead if it is written
// before it is read. Variables that are local to b are left out.
func (a *allocator) firstOccurrences(b *block) (list []nextUse) {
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

// usesAfter appends to list the next uses measured from the end of b. It ignores the paths on which
// a value would not stay in a register: into cold code, into a shared exit ([isSharedExit]), and
// across a call that clobbers the registers.
func (a *allocator) usesAfter(b *block, list []nextUse) []nextUse {
	along := func(next *cfg.Block) (uses []nextUse, length int32) {
		if next == nil || next.ColdDepth > b.ColdDepth || isSharedExit(next) || b.Callee != nil && !preservesRegisters(a.Last(b.Block)) {
			return nil, 0
		}
		if next.Weight < b.Weight {
			length = loopExitDistance
		}
		return a.block(next).upcoming, length
	}
	x, addToX := along(b.Next)
	y, addToY := along(b.Target)
	return mergeUses(list, x, addToX, y, addToY, func(p, q int32) int32 { return min(p, q) })
}

// mergeUses appends the union of the sorted lists x and y to list. It adds addToX to the distances
// in x, and addToY to those in y. For a variable that is in both, pick chooses the distance. It
// drops the distances of maxUseDistance or more, which include dead.
func mergeUses(list, x []nextUse, addToX int32, y []nextUse, addToY int32, pick func(x, y int32) int32) []nextUse {
	for len(x) > 0 || len(y) > 0 {
		var u nextUse
		switch {
		case len(y) == 0 || len(x) > 0 && x[0].variable < y[0].variable:
			u, x = nextUse{x[0].variable, x[0].distance + addToX}, x[1:]
		case len(x) == 0 || y[0].variable < x[0].variable:
			u, y = nextUse{y[0].variable, y[0].distance + addToY}, y[1:]
		default:
			u, x, y = nextUse{x[0].variable, pick(x[0].distance+addToX, y[0].distance+addToY)}, x[1:], y[1:]
		}
		if u.distance < maxUseDistance {
			list = append(list, u)
		}
	}
	return list
}

// findOperandUses fills a.uses, by a backward walk through each block.
func (a *allocator) findOperandUses() {
	n := &a.uses
	n.first = make([]int32, len(a.Code)+1)
	for i := range a.Code {
		n.first[i+1] = n.first[i]
		for range a.Code[i].Uses() {
			n.first[i+1]++
		}
		for range a.Code[i].Defs() {
			n.first[i+1]++
		}
	}
	n.indexes = make([]int32, n.first[len(a.Code)])

	var beyond []nextUse
	// next[v] is the index of v's next use. It is valid only if seenIn[v] is the current block.
	next, seenIn := make([]int32, len(a.Kinds)), make([]*block, len(a.Kinds))
	for _, b := range a.order {
		beyond = a.usesAfter(b, beyond[:0])
		for i, live := range a.Backward(b.Block) {
			in, indexes := &a.Code[i], n.after(i)[:0] // appending to indexes fills n.indexes in place
			nextIndex := func(v ir.Value) int32 {
				switch {
				case !live.Has(v):
					return dead
				case seenIn[v] == b:
					return next[v]
				}
				return min(far, int32(b.End)+distanceTo(beyond, v))
			}
			for v := range in.Uses() {
				if in.Writes(*v) { // the operand's old value ends here
					indexes = append(indexes, dead)
				} else {
					indexes = append(indexes, nextIndex(*v))
				}
			}
			for v := range in.Defs() {
				indexes = append(indexes, nextIndex(*v))
			}
			for v := range in.Uses() {
				next[*v], seenIn[*v] = int32(i), b
			}
		}
	}
}
