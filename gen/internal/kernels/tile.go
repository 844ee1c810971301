package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A tile is the 64 lanes that one word of a mask covers. Kernels finish one tile before they start
// the next. A set of a tile's lanes is an ir.Int with one bit for each lane.
type tile struct {
	b      *ir.Builder
	index  ir.Int // the tile's number, which is the index of its word in a mask
	active ir.Int // its active lanes
}

// A vector is a run of consecutive lanes of a tile, usually as many as fit in a register.
type vector struct {
	lane   ir.Int  // the number of its first lane
	offset ir.Int  // the position of that lane within the tile
	active ir.Mask // its part of the lanes that the loop was given, which need not be the tile's active lanes
}

// maskFrom returns the vector's part of lanes, a set of the tile's lanes.
func (v vector) maskFrom(lanes ir.Int) ir.Mask { return lanes.ShrBy(v.offset).Mask() }

// addLanesTo adds the vector's lanes in m to the variable lanes, a set of the tile's lanes. A shift
// count is taken modulo 64, so shifting by v.lane is shifting by v.offset.
func (v vector) addLanesTo(lanes ir.Int, m ir.Mask) { ir.Set(lanes, lanes.Or(m.Bits().ShlBy(v.lane))) }

func declareActive(b *ir.Builder) ir.Memory {
	return b.Slice("Active", ir.Uint64s, "the lanes to work on")
}

// eachTile runs body on every tile of the mask active, even one with no active lane. cost estimates
// the time for one tile in nanoseconds, not counting inner loops that call Poll themselves.
func eachTile(b *ir.Builder, active ir.Memory, cost int, body func(tile)) {
	word := ir.Var(b.Int(0))
	more := word.Less(active.Len()) // a Test, so each branch on it reads word afresh
	b.If(more, func() {
		b.RepeatLong(func() ir.Test {
			body(tile{b, word, active.At(word).Int()})
			b.Poll(cost)
			ir.Set(word, word.Plus(1))
			return more
		})
	})
}

func (t tile) firstLane() ir.Int { return t.index.Mul(t.b.Int(layout.Tile)) }

func (t tile) offset(lane ir.Int) ir.Int { return lane.And(t.b.Int(layout.Tile - 1)) }

// eachChunk divides the tile into chunks of size lanes, a power of two, and runs body on each chunk
// that contains one of the given lanes. Empty chunks cost nothing, not even a branch.
func (t tile) eachChunk(lanes ir.Int, size int, body func(offset ir.Int)) {
	// OR each chunk's bits into its lowest. pattern has the lowest bit of every chunk.
	starts, pattern := lanes, ^uint64(0)
	for span := 1; span < size; span *= 2 {
		starts = starts.Or(starts.Shr(span))
		pattern /= 1<<span + 1
	}
	if size > 1 {
		starts = starts.And(t.b.Int(int64(pattern)))
	}
	remaining := ir.Var(starts)
	t.b.While(remaining.NonZero, func() {
		offset := remaining.TrailingZeros()
		ir.Set(remaining, remaining.ClearLowest())
		body(offset)
	})
}

// allLanes runs body on all the tile's lanes, active or not, size at a time.
func (t tile) allLanes(size int, body func(vector)) { t.firstLanes(t.b.Int(layout.Tile), size, body) }

// firstLanes runs body on the tile's first count lanes, size at a time. count must be a positive
// multiple of size.
func (t tile) firstLanes(count ir.Int, size int, body func(vector)) {
	lane := ir.Var(t.firstLane())
	end := lane.Add(count)
	t.b.Repeat(func() ir.Test {
		body(vector{lane, t.offset(lane), t.b.AllLanes()})
		ir.Set(lane, lane.Plus(size))
		return lane.Less(end)
	})
}

// ifFullPrefix checks whether lanes is the tile's first n lanes, for a positive n that is a
// multiple of size. That is the usual case, and needs no masks. If so, it runs body on those lanes,
// size at a time. If not, it calls the function otherwise.
func (t tile) ifFullPrefix(lanes ir.Int, size int, body func(vector), otherwise func()) {
	b, next := t.b, lanes.Plus(1)
	count := next.TrailingZeros()
	// The first term is not zero if lanes has a gap, the second if count is not a multiple of size,
	// and the third if lane 0 is missing.
	irregular := lanes.And(next).Or(count.And(b.Int(int64(size - 1)))).Or(next.And(b.Int(1)))
	b.IfElse(irregular.NonZero().Not(), func() { t.firstLanes(count, size, body) }, otherwise)
}

// eachNonEmptyVector runs body on each vector that contains one of the given lanes.
func (t tile) eachNonEmptyVector(lanes ir.Int, body func(vector)) {
	b, first := t.b, t.firstLane()
	if b.Width == 1 {
		t.eachChunk(lanes, 1, func(offset ir.Int) { body(vector{first.Add(offset), offset, b.AllLanes()}) })
		return
	}
	t.ifFullPrefix(lanes, b.Width, body, func() {
		t.eachChunk(lanes, b.Width, func(offset ir.Int) { body(vector{first.Add(offset), offset, lanes.ShrBy(offset).Mask()}) })
	})
}

// eachVector runs body on each vector up to the last that contains one of the given lanes. For a
// short body, that is cheaper than skipping the empty vectors.
func (t tile) eachVector(lanes ir.Int, body func(vector)) {
	b := t.b
	if b.Width == 1 {
		t.eachNonEmptyVector(lanes, body)
		return
	}
	t.ifFullPrefix(lanes, b.Width, body, func() {
		lane, remaining := ir.Var(t.firstLane()), ir.Var(lanes)
		b.While(remaining.NonZero, func() {
			body(vector{lane, t.offset(lane), remaining.Mask()})
			ir.Set(lane, lane.Plus(b.Width))
			ir.Set(remaining, remaining.Shr(b.Width))
		})
	})
}

// lanesBelow returns the set of the tile's lanes whose numbers are below laneCount.
func (t tile) lanesBelow(laneCount ir.Int) ir.Int {
	b, remaining := t.b, laneCount.Sub(t.firstLane())
	return ir.Choose(remaining.Less(b.Int(layout.Tile)), b.Int(1).ShlBy(remaining).Plus(-1), b.Int(-1))
}

// eachVectorBelow runs body on each vector of the tile whose first lane is below laneCount, whether
// or not it has an active lane. The tile's first lane must be below laneCount.
func (t tile) eachVectorBelow(laneCount ir.Int, body func(vector)) {
	lane := ir.Var(t.firstLane())
	end := ir.Choose(lane.Plus(layout.Tile).Less(laneCount), lane.Plus(layout.Tile), laneCount)
	t.b.Repeat(func() ir.Test {
		offset := t.offset(lane)
		body(vector{lane, offset, t.active.ShrBy(offset).Mask()})
		ir.Set(lane, lane.Plus(t.b.Width))
		return lane.Less(end)
	})
}

// collect is like eachVector, for a body that returns a subset of its lanes. It returns the union
// of those subsets.
func (t tile) collect(lanes ir.Int, body func(vector) ir.Mask) ir.Int {
	picked := ir.Var(t.b.Int(0))
	t.eachVector(lanes, func(v vector) { v.addLanesTo(picked, body(v)) })
	return picked
}

// reportFirstLane does nothing if m is empty. Otherwise it stores the number of m's first lane in
// the result lane, and calls leave, which must exit or yield.
func reportFirstLane(b *ir.Builder, lane ir.Result, v vector, m ir.Mask, leave func()) {
	b.Unlikely(m.Any(), func() {
		lane.Set(v.lane.Add(m.Bits().TrailingZeros()))
		leave()
	})
}
