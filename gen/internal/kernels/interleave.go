package kernels

import "github.com/lockstep/lockstep/gen/internal/ir"

// A batchMember is one of a batch of consecutive vectors whose instructions are interleaved. Its
// lane and offset are those of the batch's first vector, and it starts laneShift lanes later.
type batchMember struct {
	vector
	laneShift int
}

// partOf returns the member's elements of an array that has a word for each lane of the tile.
func (m batchMember) partOf(array ir.Memory) ir.Ref { return array.At(m.offset).Plus(m.laneShift) }

// eachBatch runs body on the tile's active lanes, in batches of Target.InFlight vectors. Some
// vectors of a batch may have no active lane, and may lie beyond the last active lane.
func (t tile) eachBatch(body func([]batchMember)) {
	b := t.b
	run := func(first vector, active func(laneShift int) ir.Mask) {
		members := make([]batchMember, b.InFlight)
		for i := range members {
			members[i] = batchMember{vector{first.lane, first.offset, active(i * b.Width)}, i * b.Width}
		}
		body(members)
	}
	size := b.InFlight * b.Width
	if size == 1 {
		t.eachNonEmptyVector(t.active, func(v vector) { body([]batchMember{{vector: v}}) })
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

// eachInterleaved runs body on each vector of each batch, and interleaves the instructions within a
// batch. body must not branch.
func (t tile) eachInterleaved(body func(batchMember)) {
	t.eachBatch(func(members []batchMember) { t.b.Interleave(len(members), func(i int) { body(members[i]) }) })
}
