package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// markovKernels drive the Markov hold model, which package hold describes. Each lane performs a
// burst of insertions or of deletions. When the burst is over the lane is due, and a two-state
// Markov chain decides the kind of its next burst. The slices are padded to whole vectors.
var markovKernels = []codegen.Kernel{
	{Name: "MarkovChoose", Doc: "decides whether each active lane inserts or deletes next, and removes from Active the lanes for which that operation is the last.", Body: markovChoose},
	{Name: "MarkovAdvance", Doc: "folds each active lane's deleted event into its checksum, and computes the event that each lane would insert next.", Body: markovAdvance},
}

func markovChoose(b *ir.Builder) {
	active := declareActive(b)
	mask := func(name, doc string) ir.Memory { return b.Slice(name, ir.Uint64s, doc) }
	due := mask("Due", "the active lanes whose burst is over; gets those whose burst is over after this step")
	inserting := mask("Inserting", "the lanes that have just inserted; gets those that insert next")
	deleting := mask("Deleting", "gets the lanes that delete next")
	afterDelete := mask("AfterDelete", "gets the lanes that start a burst of insertions after a deletion")
	afterInsert := mask("AfterInsert", "gets the lanes that start a burst of insertions after an insertion")
	uniforms := b.Slice("Chance", ir.Float64s, "a uniform number in each due lane")
	burst := b.Slice("Burst", ir.Float64s, "in a due lane, the integer part is the new burst's length minus 1")
	left := b.Slice("Left", ir.Uint64s, "the operations left in each lane's burst")
	length := b.Slice("Length", ir.Uint64s, "the number of events in each lane")
	alpha, beta := b.FloatsParam("Alpha", "the probability of deleting again"), b.FloatsParam("Beta", "the probability of inserting again")
	finalLength := b.IntsParam("Last", "the length at which a lane stops")

	eachTile(b, active, streamingCost, func(t tile) {
		wasInserting, starting := inserting.At(t.index).Int(), due.At(t.index).Int()
		finished, burstEnding := ir.Var(b.Int(0)), ir.Var(b.Int(0))
		nowInserting := t.collect(t.active, func(v vector) ir.Mask {
			b.Block("take a step of the chain")
			inserted, starts := v.maskFrom(wasInserting), v.maskFrom(starting)
			switches := starts.And(ir.Select(inserted, beta, alpha).LessEqual(uniforms.At(v.lane).Floats()))
			before, zero := length.At(v.lane).Ints(), b.Ints(0)
			// A lane inserts if it did so last and does not switch, or the reverse, or if it is
			// empty.
			inserts := inserted.AndNot(switches).Or(switches.AndNot(inserted)).Or(before.Equal(zero)).And(v.active)

			b.Block("count the operation")
			after := before.Add(ir.Select(inserts, b.Ints(1), b.Ints(-1)))
			ir.Replace(length.At(v.lane), v.active, after, before)
			remaining := ir.Select(starts, wholePart(b, burst.At(v.lane).Floats()), left.At(v.lane).Ints().Sub(b.Ints(1)))
			left.At(v.lane).Set(remaining)
			v.addLanesTo(finished, after.Equal(finalLength))
			v.addLanesTo(burstEnding, remaining.Equal(zero))
			return inserts
		})
		inserting.At(t.index).Set(nowInserting)
		deleting.At(t.index).Set(t.active.AndNot(nowInserting))
		afterDelete.At(t.index).Set(starting.And(nowInserting).AndNot(wasInserting))
		afterInsert.At(t.index).Set(starting.And(nowInserting).And(wasInserting))
		active.At(t.index).Set(t.active.AndNot(finished))
		due.At(t.index).Set(t.active.AndNot(finished).And(burstEnding))
	})
}

// wholePart returns the integer part of x, which must be in [0, 2⁵²). In that range, adding 2⁵²
// leaves the integer in the low bits, which is cheaper than [ir.Floats.ToInts] on AVX2.
func wholePart(b *ir.Builder, x ir.Floats) ir.Ints {
	offset := b.Floats(0x1p52)
	return x.Round(ir.Down).Add(offset).AsInts().Sub(offset.AsInts())
}

func markovAdvance(b *ir.Builder) {
	deleted, active := declareEvents(b), declareActive(b)
	increment := b.Slice("Increment", ir.Float64s, "half the time from each lane's clock, which is Time, to its new event")
	next, nextID := b.Slice("Next", ir.Float64s, "gets that event's time"), b.Slice("NextID", ir.Uint32s, "its id, which counts the lane's insertions from 1")
	inserting := b.Slice("Inserting", ir.Uint64s, "the lanes that will insert it")
	sums := b.Slice("Sums", ir.Uint64s, "a checksum for each lane")

	eachPaddedVector(b, sums, func(lane ir.Int) {
		b.Block("advance and fold")
		clock, half, sum := deleted.time.At(lane).Floats(), increment.At(lane).Floats(), sums.At(lane).Ints()
		next.At(lane).Set(clock.Add(half.Add(half)))
		// in returns this vector's part of a mask in memory.
		in := func(mask ir.Memory) ir.Mask { return mask.At(lane.Shr(6)).Int().ShrBy(lane.And(b.Int(63))).Mask() }
		nextID.At(lane).Set(nextID.At(lane).Ints().Add(ir.Select(in(inserting), b.Ints(1), b.Ints(0))))
		ir.Replace(sums.At(lane), in(active), foldChecksum(sum, clock, deleted.id.At(lane).Ints()), sum)
	})
}
