package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

var frontKernels = []codegen.Kernel{
	{Name: "Front", Doc: "copies out each active lane's first event, from a queue that stores the first events of eight lanes in consecutive words. No active lane may have a hole (a deleted first event).", Body: front},
}

func front(b *ir.Builder) {
	times := b.Slice("Times", ir.Uint64s, "the first events' times, in groups of eight lanes")
	tags := b.Slice("Tags", ir.Uint64s, "the first events' tags, whose low 32 bits are the ids; indexed like Times")
	stride := b.Param("Stride", "words from one group to the next")
	copyFronts(b, func(v vector) (ir.Floats, ir.Ints) {
		at := v.laneOffset(b, stride)
		return times.At(at).Floats(), tags.At(at).Ints()
	}, func(lane ir.Int) (time, tag ir.Int) {
		at := laneOffset(b, lane, stride)
		return times.At(at).Int(), tags.At(at).Int()
	})
}

// copyFronts emits a kernel that copies each active lane's first event to the caller, and reports
// in Found which lanes had one. ofVector loads the first events of a whole vector, and ofLane loads
// the first event of one lane.
func copyFronts(b *ir.Builder, ofVector func(vector) (ir.Floats, ir.Ints), ofLane func(lane ir.Int) (time, tag ir.Int)) {
	out, active, found, used := declareEvents(b), declareActive(b), declareFound(b), declareUsed(b)
	eachTile(b, active, streamingCost, func(t tile) {
		byVector := func() {
			found.At(t.index).Set(t.collect(t.active, func(v vector) ir.Mask {
				b.Block("copy the front")
				has := v.active.And(b.Ints(0).Less(used.At(v.lane).Ints()))
				time, tag := ofVector(v)
				// Avoid a masked store if every lane has an event. The caller is about to read
				// these values, and a load is slower after a masked store.
				b.IfElse(has.Not().Any(),
					func() { out.store(v.lane, has, time, tag) },
					func() { out.store(v.lane, b.AllLanes(), time, tag) })
				return has
			}))
		}
		if !slowMasks(b) {
			byVector()
			return
		}
		t.ifSparse(t.active, func() {
			lanes := ir.Var(t.active) // the loop removes the lanes that are empty
			t.eachLane(t.active, func(lane, offset ir.Int) {
				b.Block("copy one lane's front")
				b.IfElse(used.At(lane).Int().NonZero(), func() {
					time, tag := ofLane(lane)
					out.time.At(lane).Set(time)
					out.id.At(lane).Set(tag)
				}, func() { ir.Set(lanes, lanes.Xor(b.Int(1).ShlBy(offset))) })
			})
			found.At(t.index).Set(lanes)
		}, byVector)
	})
}
