package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// This file has what the queues' kernels share. A lane has a hole if its first event has been
// deleted, but the slot has not been refilled yet. Leaving that hole lets a following insertion
// fill it in one pass.

func declareUsed(b *ir.Builder) ir.Memory {
	return b.Slice("Used", ir.Uint64s, "the number of slots in use in each lane, counting a hole; padded to whole tiles")
}

func declareHoles(b *ir.Builder) ir.Memory {
	return b.Slice("Holes", ir.Uint64s, "the lanes whose front slot holds a deleted event")
}

func declareFound(b *ir.Builder) ir.Memory {
	return b.Slice("Found", ir.Uint64s, "gets the active lanes that had an event; may be the same slice as Active")
}

// events are the caller's slices of times and ids, with one element for each lane. A queue's are not padded.
type events struct{ time, id ir.Memory }

func declareEvents(b *ir.Builder) events {
	return events{b.Slice("Time", ir.Float64s, "a time for each lane"), b.Slice("ID", ir.Uint32s, "an id for each lane")}
}

// store writes events to the caller's slices, in the found lanes of the vector that starts at lane.
// A tag is the word in which a queue keeps an event's id, in the low 32 bits, below any sequence
// number. Only the id is stored.
func (e events) store(lane ir.Int, found ir.Mask, time ir.Floats, tag ir.Ints) {
	e.time.At(lane).Only(found).Set(time)
	e.id.At(lane).Only(found).Set(tag)
}

// An insertion holds the frame's slices that every queue's insert kernel uses.
type insertion struct {
	events
	active, used, holes ir.Memory
}

// declareAndCheckInsertion declares the fields of an insertion, and emits a check of all active lanes, which
// must come before the kernel changes anything. The kernel exits if a time is NaN, and yields for
// Go to grow the queue if a lane is full.
func declareAndCheckInsertion(b *ir.Builder) insertion {
	in := insertion{declareEvents(b), declareActive(b), declareUsed(b), declareHoles(b)}
	capacity := b.IntsParam("Capacity", "the slots in each lane")
	lane := b.Result("Lane", "after the exit NaN or Full, the lane whose time is NaN or which has no free slot")

	eachTile(b, in.active, streamingCost, func(t tile) {
		rejectNaN := func() {
			t.eachVector(t.active, func(v vector) {
				b.Block("reject NaN")
				reportFirstLane(b, lane, v, v.active.AndNot(v.elements(in.time).Floats().IsNumber()), func() { b.Exit(exit.NaN) })
			})
		}
		b.Scope(func(end ir.Label) {
			if b.Width > 1 {
				noNaN := ir.Var(b.AllLanes())
				// The fast check covers all lanes, which needs no masks. An inactive lane may hold
				// a NaN too, but seldom does.
				t.ifFullPrefix(t.lanesBelow(in.time.Len()), layout.Line, func(v vector) {
					b.Block("see whether any time is NaN")
					for i := 0; i < layout.Line; i += b.Width {
						ir.Set(noNaN, noNaN.And(v.elements(in.time).Plus(i).Floats().IsNumber()))
					}
				}, func() { ir.Set(noNaN, b.NoLanes()) })
				b.GotoIf(noNaN.Not().Any().Not(), end) // noNaN has every lane
			}
			rejectNaN()
		})
		growing := t.active.AndNot(in.holes.At(t.index).Int()) // a lane with a hole has room
		makeRoom := func() {
			t.eachVector(growing, func(v vector) {
				b.Block("yield to grow a full lane")
				reportFirstLane(b, lane, v, v.active.And(in.used.At(v.lane).Ints().Equal(capacity)), func() { b.Yield(exit.Full) })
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

// laneOffset returns the index of a lane's first word, in storage that keeps groups of eight lanes
// side by side, with stride words from one group to the next.
func laneOffset(b *ir.Builder, lane, stride ir.Int) ir.Int {
	return lane.Shr(3).Mul(stride).Add(lane.And(b.Int(layout.Line - 1)))
}

// laneOffset returns the [laneOffset] of the vector's first lane.
func (v vector) laneOffset(b *ir.Builder, stride ir.Int) ir.Int {
	if b.Width == layout.Line {
		return v.lane.Shr(3).Mul(stride)
	}
	return laneOffset(b, v.lane, stride)
}

// addToUsed adds delta to the number of slots in use in the given lanes.
func addToUsed(b *ir.Builder, used ir.Ref, lanes ir.Mask, delta int64) {
	used.Set(used.Ints().AddMasked(lanes, b.Ints(delta)))
}

// exchangeTags returns x and y, swapped in the lanes of m. On AVX2 (the only EmulatesOps target) and in
// the pure-Go form, it uses XORs instead of selects. Only half of AVX2's execution ports can blend,
// and swapping the events' times keeps those ports busy.
func exchangeTags(b *ir.Builder, m ir.Mask, x, y ir.Ints) (ir.Ints, ir.Ints) {
	if !b.EmulatesOps && b.Width > 1 {
		return ir.Select(m, y, x), ir.Select(m, x, y)
	}
	change := x.Xor(y).ZeroOutside(m)
	return x.Xor(change), y.Xor(change)
}
