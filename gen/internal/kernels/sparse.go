package kernels

import "github.com/lockstep/lockstep/gen/internal/ir"

// When lanes disagree, a mask has a few lanes in each vector. Scalar code that takes them
// one by one is then often faster than vectors that are half empty.

// everyByte has the lowest bit of each byte.
const everyByte = 0x0101010101010101

// ifSparse runs dense if the given lanes are the first so many, or if they fill a byte of
// the tile's mask, which is likely from a density of about 3/4. Otherwise it runs sparse.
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

// slowMasks reports whether storing under a random mask costs more than storing the
// lanes one by one.
func slowMasks(b *ir.Builder) bool { return !b.Predicated && b.Width > 1 }

// eachLane runs body on the given lanes one by one.
func (t tile) eachLane(lanes ir.Int, body func(lane, offset ir.Int)) {
	first := t.firstLane()
	t.eachRun(lanes, 1, func(offset ir.Int) { body(first.Add(offset), offset) })
}

// pick is eachLane for a body that returns 1 or 0. It returns the lanes of the ones.
func (t tile) pick(lanes ir.Int, body func(lane, offset ir.Int) ir.Int) ir.Int {
	picked := ir.Var(t.b.Int(0))
	t.eachLane(lanes, func(lane, offset ir.Int) { ir.Set(picked, picked.Or(body(lane, offset).ShlBy(offset))) })
	return picked
}

// inRounds repeats round on the lanes that it returns, until there are none.
func (t tile) inRounds(lanes ir.Int, round func(lanes ir.Int) ir.Int) {
	left := ir.Var(lanes)
	t.b.While(left.NonZero, func() {
		ir.Set(left, round(left))
		t.b.Poll(scatteredCost)
	})
}

// less returns 1 if x is below y, and otherwise 0. Their difference must not overflow.
func less(x, y ir.Int) ir.Int { return x.Sub(y).Shr(63) }
