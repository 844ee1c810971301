package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

var frontKernels = []codegen.Kernel{
	{Name: "Front", Doc: "copies out the first events of a queue that keeps them side by side. No active lane may have a hole.", Body: front},
}

func front(b *ir.Builder) {
	times := b.Slice("Times", ir.Uint64s, "the first events' times, in groups of eight lanes")
	tags := b.Slice("Tags", ir.Uint64s, "their tags, whose low halves are the ids; indexed like Times")
	stride := b.Param("Stride", "words from one group to the next")
	copyFronts(b, func(v vector) (ir.Floats, ir.Ints) {
		at := v.laneOffset(b, stride)
		return times.At(at).Floats(), tags.At(at).Ints()
	}, func(lane ir.Int) (time, tag ir.Int) {
		at := laneOffset(b, lane, stride)
		return times.At(at).Int(), tags.At(at).Int()
	})
}

// copyFronts emits a kernel that copies each active lane's first event to the caller. ofVector
// loads the first events of a whole vector, and ofLane that of one lane.
func copyFronts(b *ir.Builder, ofVector func(vector) (ir.Floats, ir.Ints), ofLane func(lane ir.Int) (time, tag ir.Int)) {
	out, active, found, used := declareEvents(b), declareActive(b), declareFound(b), declareUsed(b)
	eachTile(b, active, streamingCost, func(t tile) {
		byVector := func() {
			found.At(t.index).Set(t.collect(t.active, func(v vector) ir.Mask {
				b.Block("copy the front")
				has := v.active.And(b.Ints(0).Less(used.At(v.lane).Ints()))
				time, tag := ofVector(v)
				// Avoid a masked store if possible: the caller is about to read these values, which
				// is slower after one.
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
			lanes := ir.Var(t.active)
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
