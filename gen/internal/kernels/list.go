package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/layout"
)

// Package orderedlist describes the rows that these work on.
var listKernels = []compile.Kernel{
	{Name: "ListInsert", Doc: "inserts an event into each active lane's ordered list.", Body: listInsert},
	{Name: "ListSettle", Doc: "closes the gap at the front of each active, vacant lane's ordered list.", Body: listSettle},
	{Name: "ListCancel", Doc: "removes the first event with an id from each active lane's ordered list. No active lane may be vacant.", Body: listCancel},
}

// rowCost is about what one row takes, in nanoseconds, from memory.
const rowCost = 4

type rows struct {
	b             *ir.Builder
	times, ids    ir.Memory
	stride, pitch ir.Int
}

func declareRows(b *ir.Builder) rows {
	return rows{
		b:      b,
		times:  b.Slice("Times", ir.Uint64s, "the rows of times, guard rows included"),
		ids:    b.Slice("IDs", ir.Uint64s, "the rows of ids, indexed alike"),
		stride: b.Param("Stride", "words from one group of lanes to the next"),
		pitch:  b.Param("Pitch", "words from one row to the next"),
	}
}

// front returns the index of a vector's first events.
func (r rows) front(v vector) ir.Int {
	return column(r.b, v.lane, r.stride).Add(r.pitch.Mul(r.b.Int(layout.ListStep)))
}

// slide moves a hole from row start, one step at a time, for as long as moves
// says that the next event belongs on its other side. Then it puts time and id
// into the hole. Moves is told which lanes are still sliding, and must not name
// any other.
func (r rows) slide(start, step ir.Int, active ir.Mask, time ir.Floats, id ir.Ints, moves func(next ir.Floats, sliding ir.Mask) ir.Mask) {
	at, sliding := ir.Var(start), ir.Var(active)
	r.b.Repeat(func() ir.Test {
		here, still := at, sliding
		for range layout.ListStep {
			there := here.Add(step)
			next := r.times.At(there).Floats()
			moving := moves(next, still)
			ir.Merge(r.times.At(here), still, ir.Select(moving, next, time))
			ir.Merge(r.ids.At(here), still, ir.Select(moving, r.ids.At(there).Ints(), id))
			here, still = there, moving
		}
		ir.Set(at, here)
		ir.Set(sliding, still)
		r.b.Poll(layout.ListStep * rowCost)
		return sliding.Any()
	})
}

func listInsert(b *ir.Builder) {
	r := declareRows(b)
	in := admit(b)
	eachTile(b, in.active, streamingCost, func(t tile) {
		vacant := in.vacant.At(t.word).Int()
		in.vacant.At(t.word).Set(vacant.AndNot(t.active))

		t.eachVector(t.active.And(vacant), func(v vector) {
			b.Block("slide the front's hole back")
			// The rows are sorted and nothing is <= NaN, so the comparison
			// alone tells which lanes still slide.
			time := ir.Select(v.active, v.in(in.time).Floats(), b.Floats(math.NaN()))
			r.slide(r.front(v), r.pitch, v.active, time, v.in(in.id).Ints(), func(next ir.Floats, _ ir.Mask) ir.Mask {
				return next.LessEqual(time)
			})
		})

		t.eachVector(t.active.AndNot(vacant), func(v vector) {
			b.Block("slide a hole forward from behind the longest list")
			used := in.used.At(v.lane)
			longest := ir.Reduce(ir.Select(v.active, used.Ints(), b.Ints(0)), ir.Ints.Max).First()
			count(b, used, v.active, 1)
			time, end := v.in(in.time).Floats(), r.front(v).Add(longest.Mul(r.pitch))
			r.slide(end, b.Int(0).Sub(r.pitch), v.active, time, v.in(in.id).Ints(), func(next ir.Floats, sliding ir.Mask) ir.Mask {
				return sliding.AndNot(next.LessEqual(time))
			})
		})
	})
}

func listSettle(b *ir.Builder) {
	r := declareRows(b)
	active, used, vacant := activeMask(b), usedSlots(b), vacantMask(b)
	eachTile(b, active, streamingCost, func(t tile) {
		holes := vacant.At(t.word).Int()
		vacant.At(t.word).Set(holes.AndNot(t.active))
		t.eachVector(t.active.And(holes), func(v vector) {
			b.Block("slide the front's hole to the end")
			count(b, used.At(v.lane), v.active, -1)
			r.slide(r.front(v), r.pitch, v.active, b.Floats(math.NaN()), b.Ints(0), func(next ir.Floats, _ ir.Mask) ir.Mask {
				return v.active.And(next.IsNumber())
			})
		})
	})
}

func listCancel(b *ir.Builder) {
	r := declareRows(b)
	active, found, used := activeMask(b), foundMask(b), usedSlots(b)
	ids := b.Slice("ID", ir.Uint32s, "an id a lane")
	eachTile(b, active, streamingCost, func(t tile) {
		found.At(t.word).Set(t.collect(t.active, func(v vector) ir.Mask {
			b.Block("pull every row behind the match forward")
			wanted := v.in(ids).Ints()
			at, matched := ir.Var(r.front(v)), ir.Var(b.Int(0).Mask())
			b.Repeat(func() ir.Test {
				live := v.active.And(r.times.At(at).Floats().IsNumber())
				ir.Set(matched, matched.Or(live.And(r.ids.At(at).Ints().Equal(wanted))))
				behind := at.Add(r.pitch)
				ir.Merge(r.times.At(at), matched, r.times.At(behind).Floats())
				ir.Merge(r.ids.At(at), matched, r.ids.At(behind).Ints())
				ir.Set(at, behind)
				b.Poll(rowCost)
				return live.Any()
			})
			count(b, used.At(v.lane), matched, -1)
			return matched
		}))
	})
}
