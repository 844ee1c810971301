package kernels

import "github.com/lockstep/lockstep/gen/internal/ir"

// A bundle is [ir.Target.InFlight] consecutive vectors whose instructions are interleaved, to hide
// their latency. A bundleMember is one of those vectors. Its mask is its own, but its lane and
// offset are those of the bundle's first vector, and it starts laneShift lanes later. So a caller
// of the embedded vector's methods, such as elements, must add laneShift.
type bundleMember struct {
	vector
	laneShift int
}

// partOf returns the member's elements of an array that has a word for each lane of the tile.
func (m bundleMember) partOf(array ir.Memory) ir.Ref { return array.At(m.offset).Plus(m.laneShift) }

// eachBundle runs body on the tile's active lanes, a bundle at a time. Some vectors of a bundle may
// have no active lane, and may lie beyond the last active lane.
func (t tile) eachBundle(body func([]bundleMember)) {
	b := t.b
	run := func(first vector, active func(laneShift int) ir.Mask) {
		members := make([]bundleMember, b.InFlight)
		for i := range members {
			members[i] = bundleMember{vector{first.lane, first.offset, active(i * b.Width)}, i * b.Width}
		}
		body(members)
	}
	size := b.InFlight * b.Width
	if size == 1 {
		t.eachNonEmptyVector(t.active, func(v vector) { body([]bundleMember{{vector: v}}) })
		return
	}
	t.ifFullPrefix(t.active, size, func(v vector) { run(v, func(int) ir.Mask { return v.active }) }, func() {
		t.eachChunk(t.active, size, func(offset ir.Int) {
			run(vector{lane: t.firstLane().Add(offset), offset: offset}, func(laneShift int) ir.Mask {
				return t.active.ShrBy(offset.Plus(laneShift)).Mask()
			})
		})
	})
}

// eachInterleaved runs body on each vector of each bundle, and interleaves the instructions within
// a bundle. body must not branch.
func (t tile) eachInterleaved(body func(bundleMember)) {
	t.eachBundle(func(members []bundleMember) { t.b.Interleave(len(members), func(i int) { body(members[i]) }) })
}
