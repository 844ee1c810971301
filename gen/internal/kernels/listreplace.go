package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// replaceFronts inserts an event into each of the given lanes, which must each have a hole, a
// deleted first event. The hole slides back to the new event's place. No lane has more than
// maxSteps slots in use.
func (list orderedList) replaceFronts(t tile, lanes ir.Int, in events, maxSteps ir.Int) {
	b := list.b
	slide := func() {
		t.eachNonEmptyVector(lanes, func(v vector) {
			b.Block("slide the front's hole back")
			// The rows are sorted and nothing is <= NaN, so the comparison
			// alone tells which lanes still slide.
			time := ir.Select(v.active, v.elements(in.time).Floats(), b.Floats(math.NaN()))
			list.slide(v, list.front(v), list.pitch, maxSteps, time, v.elements(in.id).Ints(), func(next ir.Floats, _ ir.Mask) ir.Mask {
				return next.LessEqual(time)
			})
		})
	}
	if !slowMasks(b) {
		slide()
		return
	}
	// If the lists are long, pass no lanes, which is not a full prefix and so selects slide.
	shortListLanes := ir.Choose(maxSteps.Is(ir.Gt, b.Int(2*rowsPerTest)), b.Int(0), lanes)
	t.ifFullPrefix(shortListLanes, layout.Line, func(v vector) { list.replaceFrontsUnmasked(v, in, maxSteps) }, slide)
}

// replaceFrontsUnmasked does the work of replaceFronts for a whole group of eight lanes with holes
// and short lists, on a target where masked stores are slow. Each lane carries its new event along
// the rows until the event reaches its place, and from there on carries the event that was
// displaced. So every row is loaded and stored exactly once, without a mask.
func (list orderedList) replaceFrontsUnmasked(v vector, in events, maxSteps ir.Int) {
	const pitch = 2 * layout.Line // a row is eight times, and then their ids
	b := list.b
	// A part is one vector of the group: its new events' times, and the events that it now carries.
	type part struct {
		newTime, time ir.Floats
		id            ir.Ints
	}
	b.Block("slide the front's hole back")
	var parts []part
	for i := 0; i < layout.Line; i += b.Width {
		time := v.elements(in.time).Plus(i).Floats()
		parts = append(parts, part{time, ir.Var(time), ir.Var(v.elements(in.id).Plus(i).Ints())})
	}
	at := ir.Var(v.lane.Shr(3).Mul(list.stride))
	last := at.Add(maxSteps.Plus(-1).Mul(b.Int(pitch)))
	slots := func(i int) (times, ids ir.Ref) {
		times = list.times.At(at).Plus(layout.ListStep*pitch + i*b.Width)
		return times, times.Plus(layout.Line)
	}
	b.While(func() ir.Test { return at.Less(last) }, func() {
		b.Block("carry the new events past a row")
		for i, p := range parts {
			times, ids := slots(i)
			next := times.Plus(pitch).Floats()
			passes := next.LessEqual(p.newTime)
			stays, goes := exchangeTags(b, passes, p.id, ids.Plus(pitch).Ints())
			times.Set(ir.Select(passes, next, p.time))
			ids.Set(stays)
			ir.Set(p.time, ir.Select(passes, p.time, next))
			ir.Set(p.id, goes)
		}
		ir.Set(at, at.Plus(pitch))
	})
	for i, p := range parts {
		times, ids := slots(i)
		times.Set(p.time)
		ids.Set(p.id)
	}
}
