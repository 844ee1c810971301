package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// listKernels work on the ordered list, orderedlist.List. Lanes are stored in groups of eight, whatever
// the width of a vector. Row i of a group holds each lane's event of rank i, side by side. Unused slots
// hold NaN, and guard rows of sentinels lie before the first row and after the last. A gap is a free slot
// that slides through the rows. It starts as a hole, or as the slot after a lane's last event.
var listKernels = []codegen.Kernel{
	{Name: "ListInsert", Doc: "inserts an event into each active lane's ordered list.", Body: listInsert},
	{Name: "ListFillHole", Doc: "closes the hole at the front of each active lane's ordered list, if it has one.", Body: listFillHole},
	{Name: "ListCancel", Doc: "removes the earliest event with the given id from each active lane's ordered list. No active lane may have a hole.", Body: listCancel},
}

const (
	rowCost     = 4  // about what one row takes, in nanoseconds, when it is not in the cache
	rowsPerTest = 16 // rows between tests of whether any lane still slides; see slide
)

// An orderedList emits the operations of the ordered list.
type orderedList struct {
	b             *ir.Builder
	times, ids    ir.Memory
	longest       ir.Memory
	stride, pitch ir.Int
	ranks         ir.Int
	counter       ir.Counter
}

func declareOrderedList(b *ir.Builder) orderedList {
	return orderedList{
		b:       b,
		counter: b.Counter(),
		times:   b.Slice("Times", ir.Uint64s, "the rows of times, guard rows included"),
		ids:     b.Slice("IDs", ir.Uint64s, "the rows of ids, indexed like Times"),
		longest: b.Slice("Longest", ir.Uint64s, "for each tile, an upper bound on the slots in use in any lane"),
		stride:  b.Param("Stride", "words from one group of lanes to the next"),
		pitch:   b.Param("Pitch", "words from one row to the next"),
		ranks:   b.Param("Ranks", "the number of rows between the guard rows"),
	}
}

// front returns the index of a vector's first events, which follow layout.ListStep guard rows.
func (list orderedList) front(v vector) ir.Int {
	return v.laneOffset(list.b, list.stride).Add(list.pitch.Mul(list.b.Int(layout.ListStep)))
}

// A slideRule is given the lanes that are still sliding, and the time of the event beside each one's
// gap, in the direction of the slide. It returns the lanes in which the gap must move past that event.
type slideRule func(next ir.Floats, sliding ir.Mask) ir.Mask

// slide moves a gap in each active lane of v, from the row at index start, by step words at a
// time, for as long as the slideRule allows. Then it puts time and id into the gap. No lane may
// need more than maxSteps steps.
//
// The row at which the last lane stops is random, and a mispredicted branch on it would cost more
// than several rows. So the loop tests for the end only once every rowsPerTest rows.
func (list orderedList) slide(v vector, start, step, maxSteps ir.Int, time ir.Floats, id ir.Ints, moves slideRule) {
	b := list.b
	if b.Width == 1 {
		list.slideOneLane(v, start, step, time, id, moves)
		return
	}
	at, remaining, sliding := ir.Var(start), ir.Var(maxSteps), ir.Var(v.active)
	// slideUntil slides, layout.ListStep rows at a time, until at most end steps remain.
	slideUntil := func(end ir.Int) {
		b.Repeat(func() ir.Test {
			here, still := at, sliding
			oldTime, oldID := list.times.At(at).Floats(), list.ids.At(at).Ints()
			for range layout.ListStep {
				there := here.Add(step)
				nextTime, nextID := list.times.At(there).Floats(), list.ids.At(there).Ints()
				moving := moves(nextTime, still)
				ir.Replace(list.times.At(here), still, ir.Select(moving, nextTime, time), oldTime)
				ir.Replace(list.ids.At(here), still, ir.Select(moving, nextID, id), oldID)
				here, still, oldTime, oldID = there, moving, nextTime, nextID
			}
			ir.Set(at, here)
			ir.Set(sliding, still)
			ir.Set(remaining, remaining.Plus(-layout.ListStep))
			return remaining.Is(ir.Gt, end)
		})
	}
	b.IfElse(maxSteps.Is(ir.Gt, b.Int(rowsPerTest)), func() {
		b.Repeat(func() ir.Test {
			slideUntil(ir.Choose(remaining.Less(b.Int(rowsPerTest)), b.Int(0), remaining.Plus(-rowsPerTest)))
			b.Poll(rowsPerTest * rowCost)
			return sliding.Any()
		})
	}, func() { slideUntil(b.Int(0)) })
}

// slideOneLane is slide for a width of 1, where the loop can stop as soon as its one lane does.
func (list orderedList) slideOneLane(v vector, start, step ir.Int, time ir.Floats, id ir.Ints, moves slideRule) {
	b := list.b
	at := ir.Var(start)
	b.While(func() ir.Test { return moves(list.times.At(at.Add(step)).Floats(), b.AllLanes()).Any() }, func() {
		list.counter.Loop("move an event by one row", v.lane, v.active)
		there := at.Add(step)
		list.times.At(at).Set(list.times.At(there).Int())
		list.ids.At(at).Set(list.ids.At(there).Int())
		ir.Set(at, there)
		b.Poll(rowCost)
	})
	list.times.At(at).Set(time)
	list.ids.At(at).Set(id)
}

// updateLongest stores an upper bound on the slots in use in any lane of t, after those counts have
// changed. The bound is the bitwise OR of the counts, which is faster to compute than their
// maximum, and less than twice the maximum.
func (list orderedList) updateLongest(t tile, used ir.Memory) {
	if list.b.Width == 1 {
		return // slideOneLane needs no bound
	}
	union := ir.Var(t.b.Ints(0))
	t.allLanes(t.b.Width, func(v vector) { ir.Set(union, union.Or(used.At(v.lane).Ints())) })
	bound := ir.Reduce(union, ir.Ints.Or).First()
	list.longest.At(t.index).Set(ir.Choose(bound.Less(list.ranks), bound, list.ranks))
}

func listInsert(b *ir.Builder) {
	list := declareOrderedList(b)
	in := declareAndCheckInsertion(b)
	eachTile(b, in.active, scatteredCost, func(t tile) {
		holes := in.holes.At(t.index).Int()
		in.holes.At(t.index).Set(holes.AndNot(t.active))

		maxSteps := list.longest.At(t.index).Int()
		list.replaceFronts(t, t.active.And(holes), in.events, maxSteps)

		growing := t.active.AndNot(holes)
		t.eachNonEmptyVector(growing, func(v vector) {
			b.Block("slide a hole forward from behind the longest list")
			used := in.used.At(v.lane)
			freeRow := ir.Reduce(ir.Select(v.active, used.Ints(), b.Ints(0)), ir.Ints.Max).First() // the first row that is free in all these lanes
			addToUsed(b, used, v.active, 1)
			time, start := v.elements(in.time).Floats(), list.front(v).Add(freeRow.Mul(list.pitch))
			list.slide(v, start, b.Int(0).Sub(list.pitch), freeRow.Plus(1), time, v.elements(in.id).Ints(), func(next ir.Floats, sliding ir.Mask) ir.Mask {
				return sliding.AndNot(next.LessEqual(time)) // unlike time < next, this also moves the gap past the NaN of an unused slot
			})
		})
		b.If(growing.NonZero(), func() { list.updateLongest(t, in.used) })
	})
}

func listFillHole(b *ir.Builder) {
	list := declareOrderedList(b)
	active, used, allHoles := declareActive(b), declareUsed(b), declareHoles(b)
	eachTile(b, active, scatteredCost, func(t tile) {
		holes := allHoles.At(t.index).Int()
		allHoles.At(t.index).Set(holes.AndNot(t.active))
		maxSteps := list.longest.At(t.index).Int()
		t.eachNonEmptyVector(t.active.And(holes), func(v vector) {
			b.Block("slide the front's hole to the end")
			addToUsed(b, used.At(v.lane), v.active, -1)
			list.slide(v, list.front(v), list.pitch, maxSteps, b.Floats(math.NaN()), b.Ints(0), func(next ir.Floats, _ ir.Mask) ir.Mask {
				return v.active.And(next.IsNumber())
			})
		})
		list.updateLongest(t, used)
	})
}

func listCancel(b *ir.Builder) {
	list := declareOrderedList(b)
	active, found, used := declareActive(b), declareFound(b), declareUsed(b)
	ids := b.Slice("ID", ir.Uint32s, "an id for each lane")
	eachTile(b, active, scatteredCost, func(t tile) {
		found.At(t.index).Set(t.collect(t.active, func(v vector) ir.Mask {
			b.Block("pull every row behind the match forward")
			wanted := v.elements(ids).Ints()
			at, matched := ir.Var(list.front(v)), ir.Var(b.Int(0).Mask())
			b.Repeat(func() ir.Test {
				live := v.active.And(list.times.At(at).Floats().IsNumber())
				ir.Set(matched, matched.Or(live.And(list.ids.At(at).Ints().Equal(wanted))))
				behind := at.Add(list.pitch)
				ir.Merge(list.times.At(at), matched, list.times.At(behind).Floats())
				ir.Merge(list.ids.At(at), matched, list.ids.At(behind).Ints())
				ir.Set(at, behind)
				b.Poll(rowCost)
				return live.Any()
			})
			addToUsed(b, used.At(v.lane), matched, -1)
			return matched
		}))
		list.updateLongest(t, used)
	})
}
