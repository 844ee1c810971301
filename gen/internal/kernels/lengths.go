package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// lengthKernels maintain the lanes' lengths for package adapter, whose queues are written for one
// lane in ordinary Go, such as the skew heap. These kernels never touch the queued events.
var lengthKernels = []codegen.Kernel{
	{Name: "CountInsert", Doc: "checks that each active lane's time is not NaN and that the lane has room, and adds 1 to its length.", Body: countInsert},
	{Name: "CountDelete", Doc: "finds the active lanes that have an event, and subtracts Removed from their lengths.", Body: countDelete},
}

func countInsert(b *ir.Builder) {
	in := declareAndCheckInsertion(b)
	eachActiveVector(b, in.active, streamingCost, func(v vector) {
		b.Block("count the new events")
		addToUsed(b, in.used.At(v.lane), v.active, 1)
	})
}

func countDelete(b *ir.Builder) {
	active, found, used := declareActive(b), declareFound(b), declareUsed(b)
	removed := b.IntsParam("Removed", "0 or 1")
	eachTile(b, active, streamingCost, func(t tile) {
		found.At(t.index).Set(t.collect(t.active, func(v vector) ir.Mask {
			b.Block("count the removed events")
			length := used.At(v.lane).Ints()
			has := v.active.And(b.Ints(0).Less(length))
			ir.Replace(used.At(v.lane), has, length.Sub(removed), length)
			return has
		}))
	})
}
