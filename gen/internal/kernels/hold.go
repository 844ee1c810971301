package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// holdKernels serve package hold's benchmark, in which each lane deletes its earliest event and
// inserts it again at a later time.
var holdKernels = []codegen.Kernel{
	{Name: "HoldAdvance", Doc: "folds each lane's deleted event into its checksum, and computes the event's new time. All slices are padded to one length.", Body: holdAdvance},
}

func holdAdvance(b *ir.Builder) {
	deleted := declareEvents(b)
	increment := b.Slice("Increment", ir.Float64s, "what to add to each event's time")
	next := b.Slice("Next", ir.Float64s, "gets each event's new time")
	sums := b.Slice("Sums", ir.Uint64s, "a checksum for each lane")

	eachPaddedVector(b, sums, func(lane ir.Int) {
		b.Block("advance and fold")
		time, sum := deleted.time.At(lane).Floats(), sums.At(lane)
		next.At(lane).Set(time.Add(increment.At(lane).Floats()))
		sum.Set(foldChecksum(sum.Ints(), time, deleted.id.At(lane).Ints()))
	})
}

// eachPaddedVector runs body on each vector of slice, whose length must be a positive multiple of
// the vector's width. body gets the vector's first lane.
func eachPaddedVector(b *ir.Builder, slice ir.Memory, body func(lane ir.Int)) {
	lane := ir.Var(b.Int(0))
	b.Repeat(func() ir.Test {
		body(lane)
		b.Poll(b.Width)
		ir.Set(lane, lane.Plus(b.Width))
		return lane.Less(slice.Len())
	})
}

// foldChecksum is the vector form of checksum.Event.
func foldChecksum(sum ir.Ints, time ir.Floats, id ir.Ints) ir.Ints {
	return sum.Rotl(layout.ChecksumRotation).Add(time.AsInts()).Xor(id)
}
