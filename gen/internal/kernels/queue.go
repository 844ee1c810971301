package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// The parts that the queues' kernels have in common.

func usedSlots(b *ir.Builder) ir.Memory {
	return b.Slice("Used", ir.Uint64s, "each lane's slots in use, a vacant front included; padded to whole tiles")
}

func vacantMask(b *ir.Builder) ir.Memory {
	return b.Slice("Vacant", ir.Uint64s, "the lanes whose front slot holds a deleted event")
}

func foundMask(b *ir.Builder) ir.Memory {
	return b.Slice("Found", ir.Uint64s, "gets the active lanes that had an event; may be Active")
}

// events are the caller's slices, with an element a lane and no padding.
type events struct{ time, id ir.Memory }

func callersEvents(b *ir.Builder) events {
	return events{b.Slice("Time", ir.Float64s, "a time a lane"), b.Slice("ID", ir.Uint32s, "an id a lane")}
}

// deliver writes an event to the caller in the given lanes. The id is the low
// half of tag.
func (e events) deliver(lane ir.Int, found ir.Mask, time ir.Floats, tag ir.Ints) {
	e.time.At(lane).Only(found).Set(time)
	e.id.At(lane).Only(found).Set(tag)
}

// An insertion is what every queue's insert kernel starts from.
type insertion struct {
	events
	active, used, vacant ir.Memory
}

// admit declares an insertion and checks all its lanes before any changes. It
// exits on a NaN, and yields for Go to grow the queue when a lane is full.
func admit(b *ir.Builder) insertion {
	in := insertion{callersEvents(b), activeMask(b), usedSlots(b), vacantMask(b)}
	capacity := b.IntsParam("Capacity", "the slots in each lane")
	lane := b.Result("Lane", "the lane that is NaN or Full")

	eachTile(b, in.active, streamingCost, func(t tile) {
		refuse := func() {
			t.eachVector(t.active, func(v vector) {
				b.Block("refuse NaN")
				report(b, lane, v, v.active.AndNot(v.in(in.time).Floats().IsNumber()), func() { b.Exit(exit.NaN) })
			})
		}
		b.Scope(func(end ir.Label) {
			if b.Width > 1 {
				numbers := ir.Var(b.AllLanes())
				// Inactive lanes may be NaN too, but seldom are, and to see all takes no masks.
				t.ifWhole(t.below(in.time.Len()), layout.Line, func(v vector) {
					b.Block("see whether any time is NaN")
					for i := 0; i < layout.Line; i += b.Width {
						ir.Set(numbers, numbers.And(v.in(in.time).Plus(i).Floats().IsNumber()))
					}
				}, func() { ir.Set(numbers, b.NoLanes()) })
				b.GotoIf(numbers.Not().Any().Not(), end)
			}
			refuse()
		})
		growing := t.active.AndNot(in.vacant.At(t.word).Int())
		makeRoom := func() {
			t.eachVector(growing, func(v vector) {
				b.Block("make room")
				report(b, lane, v, v.active.And(in.used.At(v.lane).Ints().Equal(capacity)), func() { b.Yield(exit.Full) })
			})
		}
		if b.Width == 1 {
			makeRoom()
			return
		}
		b.If(growing.NonZero(), func() {
			b.Block("see whether any lane is full, which takes no masks and no loop")
			full, used := b.NoLanes(), in.used.At(t.firstLane())
			for i := 0; i < layout.Tile; i += b.Width {
				full = full.Or(used.Plus(i).Ints().Equal(capacity))
			}
			b.Unlikely(full.Any(), makeRoom)
		})
	})
	return in
}

// column returns where a lane starts in storage that keeps groups of eight
// lanes side by side, stride words apart.
func column(b *ir.Builder, lane, stride ir.Int) ir.Int {
	return lane.Shr(3).Mul(stride).Add(lane.And(b.Int(layout.Line - 1)))
}

// column is the function column for the vector's first lane.
func (v vector) column(b *ir.Builder, stride ir.Int) ir.Int {
	if b.Width == layout.Line {
		return v.lane.Shr(3).Mul(stride)
	}
	return column(b, v.lane, stride)
}

// count adds delta to the slots in use in the given lanes.
func count(b *ir.Builder, used ir.Ref, lanes ir.Mask, delta int64) {
	used.Set(used.Ints().AddIn(lanes, b.Ints(delta)))
}

// exchangeTags swaps two vectors in some lanes. Blends have half of AVX2's ports, and
// the times beside the tags keep those busy.
func exchangeTags(b *ir.Builder, m ir.Mask, x, y ir.Ints) (ir.Ints, ir.Ints) {
	if !b.Partial && b.Width > 1 {
		return ir.Select(m, y, x), ir.Select(m, x, y)
	}
	change := x.Xor(y).Keep(m)
	return x.Xor(change), y.Xor(change)
}
