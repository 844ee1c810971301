package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// These keep the lengths of queues whose events unified code keeps.
var lengthKernels = []compile.Kernel{
	{Name: "Admit", Doc: "checks an insertion, and counts it in each active lane.", Body: admitAndCount},
	{Name: "Take", Doc: "finds the active lanes that have an event, and takes Removed off their lengths.", Body: take},
}

func admitAndCount(b *ir.Builder) {
	in := admit(b)
	eachActiveVector(b, in.active, streamingCost, func(v vector) {
		b.Block("count the new events")
		count(b, in.used.At(v.lane), v.active, 1)
	})
}

func take(b *ir.Builder) {
	active, found, used := activeMask(b), foundMask(b), usedSlots(b)
	removed := b.IntsParam("Removed", "0 or 1")
	eachTile(b, active, streamingCost, func(t tile) {
		found.At(t.word).Set(t.collect(t.active, func(v vector) ir.Mask {
			b.Block("count the removed events")
			length := used.At(v.lane).Ints()
			has := v.active.And(b.Ints(0).Less(length))
			ir.Replace(used.At(v.lane), has, length.Sub(removed), length)
			return has
		}))
	})
}
