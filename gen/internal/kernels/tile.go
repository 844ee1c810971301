package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A tile is the 64 lanes that one word of a mask covers. Kernels finish one
// tile before they start the next.
type tile struct {
	b      *ir.Builder
	word   ir.Int // the tile's number
	active ir.Int // its active lanes
}

// A vector is consecutive lanes of a tile.
type vector struct {
	lane   ir.Int // the number of its first lane
	offset ir.Int // the same, counted from the start of the tile
	active ir.Mask
}

// of returns the vector's part of some lanes of its tile.
func (v vector) of(lanes ir.Int) ir.Mask { return lanes.ShrBy(v.offset).Mask() }

// note adds some of the vector's lanes to a variable that has a bit for each of the tile's.
func (v vector) note(lanes ir.Int, m ir.Mask) { ir.Set(lanes, lanes.Or(m.Bits().ShlBy(v.lane))) }

func activeMask(b *ir.Builder) ir.Memory {
	return b.Slice("Active", ir.Uint64s, "the lanes to work on")
}

// eachTile runs body on every tile of a mask. Cost is about what one tile takes,
// in nanoseconds, outside the loops that poll for themselves.
func eachTile(b *ir.Builder, active ir.Memory, cost int, body func(tile)) {
	word := ir.Var(b.Int(0))
	more := word.Less(active.Len())
	b.If(more, func() {
		b.RepeatLong(func() ir.Test {
			body(tile{b, word, active.At(word).Int()})
			b.Poll(cost)
			ir.Set(word, word.Plus(1))
			return more
		})
	})
}

func (t tile) firstLane() ir.Int { return t.word.Mul(t.b.Int(layout.Tile)) }

func (t tile) offset(lane ir.Int) ir.Int { return lane.And(t.b.Int(layout.Tile - 1)) }

// eachRun cuts the tile into runs of size lanes, a power of two, and runs body
// on each run that has one of the given lanes. Empty runs cost nothing, not even
// a branch.
func (t tile) eachRun(lanes ir.Int, size int, body func(offset ir.Int)) {
	starts, pattern := lanes, ^uint64(0)
	for span := 1; span < size; span *= 2 {
		starts = starts.Or(starts.Shr(span))
		pattern /= 1<<span + 1
	}
	if size > 1 {
		starts = starts.And(t.b.Int(int64(pattern)))
	}
	left := ir.Var(starts)
	t.b.While(left.NonZero, func() {
		offset := left.TrailingZeros()
		ir.Set(left, left.ClearLowest())
		body(offset)
	})
}

// whole runs body on all the tile's lanes, size at a time.
func (t tile) whole(size int, body func(vector)) { t.first(t.b.Int(layout.Tile), size, body) }

// first is whole for the tile's first so many lanes, a multiple of size.
func (t tile) first(count ir.Int, size int, body func(vector)) {
	lane := ir.Var(t.firstLane())
	end := lane.Add(count)
	t.b.Repeat(func() ir.Test {
		body(vector{lane, t.offset(lane), t.b.AllLanes()})
		ir.Set(lane, lane.Plus(size))
		return lane.Less(end)
	})
}

// ifWhole runs body on the given lanes, size at a time, if they are the tile's first
// and a multiple of size. That is the usual case, and needs no masks. If they are not,
// it runs otherwise.
func (t tile) ifWhole(lanes ir.Int, size int, body func(vector), otherwise func()) {
	b, next := t.b, lanes.Plus(1)
	count := next.TrailingZeros()
	ragged := lanes.And(next).Or(count.And(b.Int(int64(size - 1)))).Or(next.And(b.Int(1)))
	b.IfElse(ragged.NonZero().Not(), func() { t.first(count, size, body) }, otherwise)
}

// eachBusyVector runs body on each vector that has one of the given lanes.
func (t tile) eachBusyVector(lanes ir.Int, body func(vector)) {
	b, first := t.b, t.firstLane()
	if b.Width == 1 {
		t.eachRun(lanes, 1, func(offset ir.Int) { body(vector{first.Add(offset), offset, b.AllLanes()}) })
		return
	}
	t.ifWhole(lanes, b.Width, body, func() {
		t.eachRun(lanes, b.Width, func(offset ir.Int) { body(vector{first.Add(offset), offset, lanes.ShrBy(offset).Mask()}) })
	})
}

// eachVector runs body on each vector up to the last that has one of the given
// lanes. For a short body that is cheaper than skipping the empty ones.
func (t tile) eachVector(lanes ir.Int, body func(vector)) {
	b := t.b
	if b.Width == 1 {
		t.eachBusyVector(lanes, body)
		return
	}
	t.ifWhole(lanes, b.Width, body, func() {
		lane, left := ir.Var(t.firstLane()), ir.Var(lanes)
		b.While(left.NonZero, func() {
			body(vector{lane, t.offset(lane), left.Mask()})
			ir.Set(lane, lane.Plus(b.Width))
			ir.Set(left, left.Shr(b.Width))
		})
	})
}

// below returns the tile's lanes that lie below a width.
func (t tile) below(width ir.Int) ir.Int {
	b, left := t.b, width.Sub(t.firstLane())
	return ir.Choose(left.Less(b.Int(layout.Tile)), b.Int(1).ShlBy(left).Plus(-1), b.Int(-1))
}

// upTo runs body on each vector of the tile that starts below a width, active or not.
func (t tile) upTo(width ir.Int, body func(vector)) {
	lane := ir.Var(t.firstLane())
	end := ir.Choose(lane.Plus(layout.Tile).Less(width), lane.Plus(layout.Tile), width)
	t.b.Repeat(func() ir.Test {
		offset := t.offset(lane)
		body(vector{lane, offset, t.active.ShrBy(offset).Mask()})
		ir.Set(lane, lane.Plus(t.b.Width))
		return lane.Less(end)
	})
}

// collect is eachVector for a body that picks some lanes. It returns them all.
func (t tile) collect(lanes ir.Int, body func(vector) ir.Mask) ir.Int {
	picked := ir.Var(t.b.Int(0))
	t.eachVector(lanes, func(v vector) { v.note(picked, body(v)) })
	return picked
}

// report hands Go the first lane of m, if it has one, by way of leave.
func report(b *ir.Builder, lane ir.Result, v vector, m ir.Mask, leave func()) {
	b.Unlikely(m.Any(), func() {
		lane.Set(v.lane.Add(m.Bits().TrailingZeros()))
		leave()
	})
}
