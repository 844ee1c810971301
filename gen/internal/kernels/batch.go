package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// batchKernels work on the batched list, orderedlist.Batched. Its lanes are divided into groups of
// one vector, so the layout depends on the ISA. A row holds one event for each lane of a group:
// first their keys, and then their tags. The front is the sorted block of rows with each lane's
// earliest events. An insertion pushes the front's latest event out into a spill row, to be merged
// in later.
var batchKernels = []codegen.Kernel{
	{Name: "BatchFront", Doc: "copies out the first events of a batched list. No active lane may have a hole.", Body: batchFront},
	{Name: "BatchInsert", Doc: "inserts an event into each active lane's front in a batched list, and moves the latest event of each front to the spill row.", Body: batchInsert},
	{Name: "BatchMerge", Doc: "runs a program of steps on each group of a batched list.", Body: batchMerge},
}

// A keyedEvent holds an event for each lane, as two integers. The key is the time's bits, converted
// from sign and magnitude to two's complement. The tag holds the sequence number, the time's sign
// bit and the id. See package layout.
type keyedEvent struct{ key, tag ir.Ints }

// exchange returns x and y, swapped in the lanes of m.
func exchange(b *ir.Builder, m ir.Mask, x, y keyedEvent) (keyedEvent, keyedEvent) {
	first, second := exchangeTags(b, m, x.tag, y.tag)
	return keyedEvent{ir.Select(m, y.key, x.key), first}, keyedEvent{ir.Select(m, x.key, y.key), second}
}

// A batchedList emits the operations of the batched list.
type batchedList struct {
	b           *ir.Builder
	words       ir.Memory
	span, lanes ir.Int // the words for each lane, and the number of lanes
	pitch       int    // words in a row
}

func declareBatchedList(b *ir.Builder) batchedList {
	return batchedList{
		b, b.Slice("Words", ir.Uint64s, "the blocks of rows, group by group"),
		b.Param("Span", "the words in a group divided by its lanes"), b.Param("Lanes", "the number of lanes in the list"), 2 * b.Width,
	}
}

// groupStart returns the index at which a group's rows start, given the group's first lane.
func (list batchedList) groupStart(lane ir.Int) ir.Int { return lane.Mul(list.span) }

// load returns the row that is the given number of rows after index at.
func (list batchedList) load(at ir.Int, row int) keyedEvent {
	keys := list.words.At(at).Plus(row * list.pitch)
	return keyedEvent{keys.Ints(), keys.Plus(list.b.Width).Ints()}
}

func (list batchedList) store(at ir.Int, row int, p keyedEvent) {
	keys := list.words.At(at).Plus(row * list.pitch)
	keys.Set(p.key)
	keys.Plus(list.b.Width).Set(p.tag)
}

// batchFront turns each key back into a time: the key's absolute value, with the sign bit from the
// tag.
func batchFront(b *ir.Builder) {
	list, head := declareBatchedList(b), b.Param("Head", "the offset of the first row in a group")
	copyFronts(b, func(v vector) (ir.Floats, ir.Ints) {
		p := list.load(list.groupStart(v.lane).Add(head), 0)
		sign := p.key.Sar(63)
		return p.key.Xor(sign).Sub(sign).Or(p.tag.Shr(layout.SignShift).Shl(63)).AsFloats(), p.tag
	}, func(lane ir.Int) (time, tag ir.Int) {
		column := lane.And(b.Int(int64(b.Width - 1)))
		at := list.words.At(list.groupStart(lane.Sub(column)).Add(column).Add(head))
		key, tag := at.Int(), at.Plus(b.Width).Int()
		sign := key.SarBy(b.Int(63))
		return key.Xor(sign).Sub(sign).Or(tag.Shr(layout.SignShift).Shl(63)), tag
	})
}

func batchInsert(b *ir.Builder) {
	list := declareBatchedList(b)
	head, end := b.Param("Head", "the offset of the first row in a group"), b.Param("End", "the offset after the front's last row")
	spill := b.Param("Spill", "the offset of the row that gets the latest events")
	consume := b.Param("Consume", "1 to drop the first row, if every active lane has a hole; 0 if none has")
	sequence := b.IntsParam("Sequence", "the new events' sequence number, encoded as the high bits of a tag; greater than in any queued event")
	in := declareAndCheckInsertion(b)

	// arrivals returns the new events, with an empty key in the inactive lanes.
	arrivals := func(v vector) keyedEvent {
		time := v.elements(in.time).Floats().AsInts()
		sign := time.Sar(63)
		key := time.And(b.Ints(math.MaxInt64)).Xor(sign).Sub(sign)
		tag := v.elements(in.id).Ints().Or(sequence).Or(sign.And(b.Ints(1 << layout.SignShift)))
		return keyedEvent{ir.Select(v.active, key, b.Ints(layout.EmptyKey)), tag}
	}
	// insertIntoFront inserts x into the front's rows, which start at the offset first in the
	// group. x goes before the first row whose key is greater than probe. The later rows move back
	// by one, and the last goes to the spill row.
	insertIntoFront := func(v vector, first ir.Int, x keyedEvent, probe ir.Ints) {
		group := list.groupStart(v.lane)
		at, stop, carried := ir.Var(group.Add(first)), group.Add(end), keyedEvent{ir.Var(x.key), ir.Var(x.tag)}
		b.While(func() ir.Test { return at.Less(stop) }, func() {
			b.Block("insert into the front: one row")
			row := list.load(at, 0)
			stays, goes := exchange(b, probe.Less(row.key), row, carried)
			list.store(at, 0, stays)
			ir.Set(carried.key, goes.key)
			ir.Set(carried.tag, goes.tag)
			ir.Set(at, at.Plus(list.pitch))
		})
		list.store(group.Add(spill), 0, carried)
	}

	eachTile(b, in.active, scatteredCost, func(t tile) {
		b.IfElse(consume.NonZero(), func() {
			holes, second := in.holes.At(t.index).Int(), head.Plus(list.pitch)
			in.holes.At(t.index).Set(b.Int(0)) // dropping the row closes the inactive lanes' holes too
			b.IfElse(t.active.Is(ir.Eq, t.lanesBelow(list.lanes)), func() {
				t.eachVector(t.active, func(v vector) {
					b.Block("replace the first events")
					x := arrivals(v)
					insertIntoFront(v, second, x, x.key)
				})
			}, func() {
				t.eachVectorBelow(list.lanes, func(v vector) {
					b.Block("replace or drop the deleted events, and put the others back")
					x, first, deleted := arrivals(v), list.load(list.groupStart(v.lane).Add(head), 0), v.maskFrom(holes)
					addToUsed(b, in.used.At(v.lane), deleted.AndNot(v.active), -1)
					back := keyedEvent{ir.Select(deleted, x.key, first.key), ir.Select(deleted, x.tag, first.tag)}
					insertIntoFront(v, second, back, ir.Select(deleted, x.key, b.Ints(layout.DeletedKey))) // DeletedKey is below every key, so a surviving first event stays first
				})
			})
		}, func() {
			t.eachVectorBelow(list.lanes, func(v vector) {
				b.Block("add events")
				x := arrivals(v)
				addToUsed(b, in.used.At(v.lane), v.active, 1)
				insertIntoFront(v, head, x, x.key)
			})
		})
	})
}
