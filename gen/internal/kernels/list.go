package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Package orderedlist describes the rows that these work on.
var listKernels = []compile.Kernel{
	{Name: "ListInsert", Doc: "inserts an event into each active lane's ordered list.", Body: listInsert},
	{Name: "ListSettle", Doc: "closes the gap at the front of each active, vacant lane's ordered list.", Body: listSettle},
	{Name: "ListCancel", Doc: "removes the first event with an id from each active lane's ordered list. No active lane may be vacant.", Body: listCancel},
}

const (
	rowCost = 4  // about what one row takes, in nanoseconds, from memory
	stretch = 16 // rows; see slide
)

type rows struct {
	b             *ir.Builder
	times, ids    ir.Memory
	longest       ir.Memory
	stride, pitch ir.Int
	ranks         ir.Int
	counter       ir.Counter
}

func declareRows(b *ir.Builder) rows {
	return rows{
		b:       b,
		counter: b.Counter(),
		times:   b.Slice("Times", ir.Uint64s, "the rows of times, guard rows included"),
		ids:     b.Slice("IDs", ir.Uint64s, "the rows of ids, indexed alike"),
		longest: b.Slice("Longest", ir.Uint64s, "for each tile, at least the slots in use in any lane"),
		stride:  b.Param("Stride", "words from one group of lanes to the next"),
		pitch:   b.Param("Pitch", "words from one row to the next"),
		ranks:   b.Param("Ranks", "rows between the guards"),
	}
}

// front returns the index of a vector's first events.
func (r rows) front(v vector) ir.Int {
	return v.column(r.b, r.stride).Add(r.pitch.Mul(r.b.Int(layout.ListStep)))
}

// A rule picks, from the lanes that are still sliding, those in which the next
// event belongs on the hole's other side.
type rule func(next ir.Floats, sliding ir.Mask) ir.Mask

// slide moves a hole from row start, one step at a time, for as long as the rule
// says. Then it puts time and id into the hole. No lane may need more than the
// given number of steps.
//
// The point at which the last lane stops is random, and a branch on it would
// cost more than several rows. So it is tested only once in a stretch of rows.
func (r rows) slide(v vector, start, step, steps ir.Int, time ir.Floats, id ir.Ints, moves rule) {
	b := r.b
	if b.Width == 1 {
		r.slideAlone(v, start, step, time, id, moves)
		return
	}
	at, left, sliding := ir.Var(start), ir.Var(steps), ir.Var(v.active)
	until := func(end ir.Int) {
		b.Repeat(func() ir.Test {
			here, still := at, sliding
			oldTime, oldID := r.times.At(at).Floats(), r.ids.At(at).Ints()
			for range layout.ListStep {
				there := here.Add(step)
				nextTime, nextID := r.times.At(there).Floats(), r.ids.At(there).Ints()
				moving := moves(nextTime, still)
				ir.Replace(r.times.At(here), still, ir.Select(moving, nextTime, time), oldTime)
				ir.Replace(r.ids.At(here), still, ir.Select(moving, nextID, id), oldID)
				here, still, oldTime, oldID = there, moving, nextTime, nextID
			}
			ir.Set(at, here)
			ir.Set(sliding, still)
			ir.Set(left, left.Plus(-layout.ListStep))
			return left.Is(ir.Gt, end)
		})
	}
	b.IfElse(steps.Is(ir.Gt, b.Int(stretch)), func() {
		b.Repeat(func() ir.Test {
			until(ir.Choose(left.Less(b.Int(stretch)), b.Int(0), left.Plus(-stretch)))
			b.Poll(stretch * rowCost)
			return sliding.Any()
		})
	}, func() { until(b.Int(0)) })
}

// slideAlone is slide for one active lane, which has no others to wait for.
func (r rows) slideAlone(v vector, start, step ir.Int, time ir.Floats, id ir.Ints, moves rule) {
	b := r.b
	at := ir.Var(start)
	b.While(func() ir.Test { return moves(r.times.At(at.Add(step)).Floats(), b.AllLanes()).Any() }, func() {
		r.counter.Loop("move an event by one row", v.lane, v.active)
		there := at.Add(step)
		r.times.At(at).Set(r.times.At(there).Int())
		r.ids.At(at).Set(r.ids.At(there).Int())
		ir.Set(at, there)
		b.Poll(rowCost)
	})
	r.times.At(at).Set(time)
	r.ids.At(at).Set(id)
}

// measure notes a bound on the slots in use in a tile's lanes, after they have
// changed. The union of their bits is quicker to find than their maximum, and
// less than twice it.
func (r rows) measure(t tile, used ir.Memory) {
	if r.b.Width == 1 {
		return // slideAlone needs no bound
	}
	union := ir.Var(t.b.Ints(0))
	t.whole(t.b.Width, func(v vector) { ir.Set(union, union.Or(used.At(v.lane).Ints())) })
	bound := ir.Reduce(union, ir.Ints.Or).First()
	r.longest.At(t.word).Set(ir.Choose(bound.Less(r.ranks), bound, r.ranks))
}

func listInsert(b *ir.Builder) {
	r := declareRows(b)
	in := admit(b)
	eachTile(b, in.active, scatteredCost, func(t tile) {
		vacant := in.vacant.At(t.word).Int()
		in.vacant.At(t.word).Set(vacant.AndNot(t.active))

		steps := r.longest.At(t.word).Int()
		r.replaceFronts(t, t.active.And(vacant), in.events, steps)

		longer := t.active.AndNot(vacant)
		t.eachBusyVector(longer, func(v vector) {
			b.Block("slide a hole forward from behind the longest list")
			used := in.used.At(v.lane)
			last := ir.Reduce(ir.Select(v.active, used.Ints(), b.Ints(0)), ir.Ints.Max).First()
			count(b, used, v.active, 1)
			time, start := v.in(in.time).Floats(), r.front(v).Add(last.Mul(r.pitch))
			r.slide(v, start, b.Int(0).Sub(r.pitch), last.Plus(1), time, v.in(in.id).Ints(), func(next ir.Floats, sliding ir.Mask) ir.Mask {
				return sliding.AndNot(next.LessEqual(time))
			})
		})
		b.If(longer.NonZero(), func() { r.measure(t, in.used) })
	})
}

func listSettle(b *ir.Builder) {
	r := declareRows(b)
	active, used, vacant := activeMask(b), usedSlots(b), vacantMask(b)
	eachTile(b, active, scatteredCost, func(t tile) {
		holes := vacant.At(t.word).Int()
		vacant.At(t.word).Set(holes.AndNot(t.active))
		steps := r.longest.At(t.word).Int()
		t.eachBusyVector(t.active.And(holes), func(v vector) {
			b.Block("slide the front's hole to the end")
			count(b, used.At(v.lane), v.active, -1)
			r.slide(v, r.front(v), r.pitch, steps, b.Floats(math.NaN()), b.Ints(0), func(next ir.Floats, _ ir.Mask) ir.Mask {
				return v.active.And(next.IsNumber())
			})
		})
		r.measure(t, used)
	})
}

func listCancel(b *ir.Builder) {
	r := declareRows(b)
	active, found, used := activeMask(b), foundMask(b), usedSlots(b)
	ids := b.Slice("ID", ir.Uint32s, "an id a lane")
	eachTile(b, active, scatteredCost, func(t tile) {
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
		r.measure(t, used)
	})
}
