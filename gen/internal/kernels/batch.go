package kernels

import (
	"math"

	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Package orderedlist describes the blocks that these work on. A group is one vector,
// so the layout depends on the ISA.
var batchKernels = []compile.Kernel{
	{Name: "BatchFront", Doc: "copies out the first events of a batched list. No active lane may be vacant.", Body: batchFront},
	{Name: "BatchInsert", Doc: "admits an event for each active lane, passes a row through a batched list's front, and spills the latest.", Body: batchInsert},
	{Name: "BatchMerge", Doc: "runs a program of steps on each group of a batched list.", Body: batchMerge},
}

// A pair is a vector of events, in the form that package layout describes.
type pair struct{ key, tag ir.Ints }

// exchange swaps two pairs in some lanes.
func exchange(b *ir.Builder, m ir.Mask, x, y pair) (pair, pair) {
	first, second := exchangeTags(b, m, x.tag, y.tag)
	return pair{ir.Select(m, y.key, x.key), first}, pair{ir.Select(m, x.key, y.key), second}
}

type blocks struct {
	b           *ir.Builder
	words       ir.Memory
	span, lanes ir.Int
	pitch       int // words in a row
}

func declareBlocks(b *ir.Builder) blocks {
	return blocks{
		b, b.Slice("Words", ir.Uint64s, "the blocks, group by group"),
		b.Param("Span", "words in a group, over its lanes"), b.Param("Lanes", "the width"), 2 * b.Width,
	}
}

// group returns where the blocks of a vector start, given its first lane.
func (s blocks) group(lane ir.Int) ir.Int { return lane.Mul(s.span) }

// load returns the row that lies so many behind a place.
func (s blocks) load(at ir.Int, row int) pair {
	keys := s.words.At(at).Plus(row * s.pitch)
	return pair{keys.Ints(), keys.Plus(s.b.Width).Ints()}
}

func (s blocks) store(at ir.Int, row int, p pair) {
	keys := s.words.At(at).Plus(row * s.pitch)
	keys.Set(p.key)
	keys.Plus(s.b.Width).Set(p.tag)
}

func batchFront(b *ir.Builder) {
	s, head := declareBlocks(b), b.Param("Head", "the place of the first row")
	copyFronts(b, func(v vector) (ir.Floats, ir.Ints) {
		p := s.load(s.group(v.lane).Add(head), 0)
		sign := p.key.Sar(63)
		return p.key.Xor(sign).Sub(sign).Or(p.tag.Shr(layout.SignShift).Shl(63)).AsFloats(), p.tag
	}, func(lane ir.Int) (time, tag ir.Int) {
		column := lane.And(b.Int(int64(b.Width - 1)))
		at := s.words.At(s.group(lane.Sub(column)).Add(column).Add(head))
		key, tag := at.Int(), at.Plus(b.Width).Int()
		sign := key.SarBy(b.Int(63))
		return key.Xor(sign).Sub(sign).Or(tag.Shr(layout.SignShift).Shl(63)), tag
	})
}

func batchInsert(b *ir.Builder) {
	s := declareBlocks(b)
	head, end := b.Param("Head", "the place of the first row"), b.Param("End", "the place behind the front's last")
	spill := b.Param("Spill", "the place that gets the latest events")
	consume := b.Param("Consume", "1 to use up the first row; then every active lane must be vacant, and otherwise none")
	stamp := b.IntsParam("Stamp", "the top of the new events' tags, above all others")
	in := admit(b)

	// arrivals are empty in the inactive lanes.
	arrivals := func(v vector) pair {
		time := v.in(in.time).Floats().AsInts()
		sign := time.Sar(63)
		key := time.And(b.Ints(math.MaxInt64)).Xor(sign).Sub(sign)
		tag := v.in(in.id).Ints().Or(stamp).Or(sign.And(b.Ints(1 << layout.SignShift)))
		return pair{ir.Select(v.active, key, b.Ints(layout.EmptyKey)), tag}
	}
	// pass puts x before the first row whose key is over the probe, and the rest move back.
	pass := func(v vector, first ir.Int, x pair, probe ir.Ints) {
		group := s.group(v.lane)
		at, stop, held := ir.Var(group.Add(first)), group.Add(end), pair{ir.Var(x.key), ir.Var(x.tag)}
		b.While(func() ir.Test { return at.Less(stop) }, func() {
			b.Block("pass a row of the front")
			row := s.load(at, 0)
			stays, goes := exchange(b, probe.Less(row.key), row, held)
			s.store(at, 0, stays)
			ir.Set(held.key, goes.key)
			ir.Set(held.tag, goes.tag)
			ir.Set(at, at.Plus(s.pitch))
		})
		s.store(group.Add(spill), 0, held)
	}

	eachTile(b, in.active, scatteredCost, func(t tile) {
		b.IfElse(consume.NonZero(), func() {
			vacant, second := in.vacant.At(t.word).Int(), head.Plus(s.pitch)
			in.vacant.At(t.word).Set(b.Int(0))
			b.IfElse(t.active.Is(ir.Eq, t.below(s.lanes)), func() {
				t.eachVector(t.active, func(v vector) {
					b.Block("replace the first events")
					x := arrivals(v)
					pass(v, second, x, x.key)
				})
			}, func() {
				t.upTo(s.lanes, func(v vector) {
					b.Block("replace or drop the deleted events, and put the others back")
					x, first, deleted := arrivals(v), s.load(s.group(v.lane).Add(head), 0), v.of(vacant)
					count(b, in.used.At(v.lane), deleted.AndNot(v.active), -1)
					back := pair{ir.Select(deleted, x.key, first.key), ir.Select(deleted, x.tag, first.tag)}
					pass(v, second, back, ir.Select(deleted, x.key, b.Ints(layout.DeadKey)))
				})
			})
		}, func() {
			t.upTo(s.lanes, func(v vector) {
				b.Block("add events")
				x := arrivals(v)
				count(b, in.used.At(v.lane), v.active, 1)
				pass(v, head, x, x.key)
			})
		})
	})
}
