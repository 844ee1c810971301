package kernels

import "github.com/lockstep/lockstep/gen/internal/ir"

// A member is one of several vectors that are worked on together. Its lane and
// offset are those of the first, and it lies so many lanes ahead.
type member struct {
	vector
	ahead int
}

// of returns the member's part of an array with a word for each lane of the tile.
func (m member) of(array ir.Memory) ir.Ref { return array.At(m.offset).Plus(m.ahead) }

// together runs body on as many vectors at a time as the target likes. Some may have
// no active lane, and lie past the last.
func (t tile) together(body func([]member)) {
	b := t.b
	run := func(first vector, active func(ahead int) ir.Mask) {
		members := make([]member, b.InFlight)
		for i := range members {
			members[i] = member{vector{first.lane, first.offset, active(i * b.Width)}, i * b.Width}
		}
		body(members)
	}
	size := b.InFlight * b.Width
	if size == 1 {
		t.eachBusyVector(t.active, func(v vector) { body([]member{{vector: v}}) })
		return
	}
	t.ifWhole(t.active, size, func(v vector) { run(v, func(int) ir.Mask { return v.active }) }, func() {
		t.eachRun(t.active, size, func(offset ir.Int) {
			run(vector{lane: t.firstLane().Add(offset), offset: offset}, func(ahead int) ir.Mask {
				return t.active.ShrBy(offset.Plus(ahead)).Mask()
			})
		})
	})
}

// inFlight is together for a body that does not branch, and deals its instructions out in turn.
func (t tile) inFlight(body func(member)) {
	t.together(func(members []member) { t.b.Interleave(len(members), func(i int) { body(members[i]) }) })
}
