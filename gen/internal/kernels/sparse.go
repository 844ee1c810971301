package kernels

import "github.com/lockstep/lockstep/gen/internal/ir"

// A sparse mask has only a few active lanes in each vector. Scalar code that takes those lanes one
// by one is then often faster than half-empty vectors.

// everyByte has the lowest bit of each byte set.
const everyByte = 0x0101010101010101

// ifSparse runs either sparse or dense, depending on the given lanes. They count as dense if they
// are a prefix of the tile, or if they include all eight lanes of some byte of its mask. Such a
// byte is likely once about 3/4 of the lanes are active.
func (t tile) ifSparse(lanes ir.Int, sparse, dense func()) {
	b := t.b
	b.Scope(func(end ir.Label) {
		b.If(lanes.And(lanes.Plus(1)).NonZero(), func() {
			full := lanes
			for span := 1; span < 8; span *= 2 {
				full = full.And(full.Shr(span))
			}
			b.If(full.And(b.Int(everyByte)).NonZero().Not(), func() {
				sparse()
				b.Goto(end)
			})
		})
		dense()
	})
}

// slowMasks reports whether storing under a random mask costs more than storing the lanes one by
// one. That is so on AVX2 and NEON, which have no mask registers.
func slowMasks(b *ir.Builder) bool { return !b.Predicated && b.Width > 1 }

// eachLane runs body on the given lanes one by one, with each lane's number and its offset in the
// tile.
func (t tile) eachLane(lanes ir.Int, body func(lane, offset ir.Int)) {
	first := t.firstLane()
	t.eachChunk(lanes, 1, func(offset ir.Int) { body(first.Add(offset), offset) })
}

// filterLanes is like eachLane, for a body that returns 1 or 0. It returns the lanes for which body
// returned 1.
func (t tile) filterLanes(lanes ir.Int, body func(lane, offset ir.Int) ir.Int) ir.Int {
	picked := ir.Var(t.b.Int(0))
	t.eachLane(lanes, func(lane, offset ir.Int) { ir.Set(picked, picked.Or(body(lane, offset).ShlBy(offset))) })
	return picked
}

// untilNoLanes runs step on the given lanes, and again on the lanes that step returns, until none
// are left.
func (t tile) untilNoLanes(lanes ir.Int, step func(lanes ir.Int) ir.Int) {
	remaining := ir.Var(lanes)
	t.b.While(remaining.NonZero, func() {
		ir.Set(remaining, step(remaining))
		t.b.Poll(scatteredCost)
	})
}

// less returns 1 if x < y, and otherwise 0. x - y must not overflow.
func less(x, y ir.Int) ir.Int { return x.Sub(y).Shr(63) }
