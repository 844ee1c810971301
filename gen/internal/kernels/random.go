package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/fmath"
	"github.com/lockstep/lockstep/internal/layout"
)

// These are the lane forms of the algorithms that package random specifies.
var randomKernels = []compile.Kernel{
	{Name: "Uniform", Doc: "draws Low + Span·u.", Body: uniform},
	{Name: "Exponential", Doc: "draws Scale·ln u.", Body: exponential},
	{Name: "Erlang", Doc: "draws Scale times the logarithm of a product of Stages uniforms.", Body: erlang},
	{Name: "H2", Doc: "draws an exponential variate with one of two scales.", Body: h2},
}

func uniform(b *ir.Builder) {
	low, span := b.FloatsParam("Low", "the lower end"), b.FloatsParam("Span", "the interval's length")
	draw(b, 1, func(u []ir.Floats) ir.Floats { return low.Add(span.Mul(u[0])) })
}

func exponential(b *ir.Builder) {
	scale := b.FloatsParam("Scale", "minus the mean")
	draw(b, 1, func(u []ir.Floats) ir.Floats { return scale.Mul(logarithm(b, u[0])) })
}

func h2(b *ir.Builder) {
	rare := b.FloatsParam("Rare", "the probability of the long phase")
	long, short := b.FloatsParam("Long", "minus its mean"), b.FloatsParam("Short", "minus the other phase's mean")
	draw(b, 2, func(u []ir.Floats) ir.Floats { return ir.Select(u[0].Less(rare), long, short).Mul(logarithm(b, u[1])) })
}

func erlang(b *ir.Builder) {
	stages, scale := b.Param("Stages", "at least 1"), b.FloatsParam("Scale", "minus the mean of one stage")
	eachBatch(b, func(batch []*stream) {
		each := func(body func(i int)) { b.Interleave(len(batch), body) }
		sum, product := make([]ir.Floats, len(batch)), make([]ir.Floats, len(batch))
		each(func(i int) { sum[i] = ir.Var(b.Floats(0)) })
		left := ir.Var(stages)
		b.Repeat(func() ir.Test {
			run := ir.Var(ir.Choose(left.Less(b.Int(layout.ErlangRun)), left, b.Int(layout.ErlangRun)))
			ir.Set(left, left.Sub(run))
			each(func(i int) { product[i] = ir.Var(b.Floats(1)); batch[i].load() })
			b.Repeat(func() ir.Test {
				each(func(i int) { ir.Set(product[i], product[i].Mul(batch[i].uniform())) })
				ir.Set(run, run.Plus(-1))
				return run.NonZero()
			})
			each(func(i int) {
				batch[i].save()
				ir.Set(sum[i], sum[i].Add(logarithm(b, product[i])))
			})
			b.Poll(streamingCost)
			return left.NonZero()
		})
		each(func(i int) { batch[i].out.Set(scale.Mul(sum[i])) })
	})
}

// draw writes a kernel whose variate is a function of so many uniforms.
func draw(b *ir.Builder, uniforms int, variate func([]ir.Floats) ir.Floats) {
	eachBatch(b, func(batch []*stream) {
		b.Interleave(len(batch), func(i int) {
			s, u := batch[i], make([]ir.Floats, uniforms)
			s.load()
			for j := range u {
				u[j] = s.uniform()
			}
			s.save()
			s.out.Set(variate(u))
		})
	})
}

// eachBatch runs body on as many vectors at a time as the target wants in
// flight. Some may have no active lane, and lie past the end of Out.
func eachBatch(b *ir.Builder, body func([]*stream)) {
	active := activeMask(b)
	words := b.Slice("Words", ir.Uint64s, "tile by tile, four rows of 64 words: the generators' states")
	out := b.Slice("Out", ir.Float64s, "a variate a lane")
	eachTile(b, active, 2*streamingCost, func(t tile) {
		run := func(offset ir.Int, lanes func(ahead int) ir.Mask) {
			state := words.At(t.word.Mul(b.Int(4 * layout.Tile)).Add(offset))
			result := out.At(t.firstLane().Add(offset))
			batch := make([]*stream, b.InFlight)
			for i := range batch {
				ahead := i * b.Width
				m := lanes(ahead)
				batch[i] = &stream{b: b, active: m, home: state.Plus(ahead), out: result.Plus(ahead).Only(m)}
			}
			body(batch)
		}
		size := b.InFlight * b.Width
		t.ifWhole(t.active, size, func(v vector) { run(v.offset, func(int) ir.Mask { return v.active }) }, func() {
			t.eachRun(t.active, size, func(offset ir.Int) {
				run(offset, func(ahead int) ir.Mask { return t.active.ShrBy(offset.Plus(ahead)).Mask() })
			})
		})
	})
}

// A stream is a vector of xoshiro256++ generators.
type stream struct {
	b      *ir.Builder
	active ir.Mask
	home   ir.Ref
	out    ir.Ref
	word   [4]ir.Ints
}

func (s *stream) load() {
	for i := range s.word {
		s.word[i] = s.home.Plus(i * layout.Tile).Ints()
	}
}

func (s *stream) save() {
	for i, w := range s.word {
		ir.Merge(s.home.Plus(i*layout.Tile), s.active, w)
	}
}

func (s *stream) uniform() ir.Floats {
	b, w := s.b, s.word
	b.Block("next uniform")
	bits := w[0].Add(w[3]).Rotl(23).Add(w[0])
	shifted := w[1].Shl(17)
	ir.Set(w[2], w[2].Xor(w[0]))
	ir.Set(w[3], w[3].Xor(w[1]))
	ir.Set(w[1], w[1].Xor(w[2]))
	ir.Set(w[0], w[0].Xor(w[3]))
	ir.Set(w[2], w[2].Xor(shifted))
	ir.Set(w[3], w[3].Rotl(45))
	return bits.Shr(64 - fmath.FractionBits).Or(b.Ints(fmath.OneBits)).AsFloats().Sub(b.Floats(1 - 0x1p-53))
}
