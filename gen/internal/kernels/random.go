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

const drawCost = 2 * streamingCost

func uniform(b *ir.Builder) {
	low, span := b.FloatsParam("Low", "the lower end"), b.FloatsParam("Span", "the interval's length")
	g := declareGenerators(b)
	eachTile(b, g.active, drawCost, func(t tile) {
		t.inFlight(func(m member) { g.deliver(m, low.Add(span.Mul(g.next(t, m)))) })
	})
}

func exponential(b *ir.Builder) {
	scale := b.FloatsParam("Scale", "minus the mean")
	g := declareGenerators(b)
	eachTile(b, g.active, drawCost, func(t tile) {
		logarithms(t, func(m member) ir.Floats { return g.next(t, m) }, func(m member, ln ir.Floats) { g.deliver(m, scale.Mul(ln)) })
	})
}

func h2(b *ir.Builder) {
	rare := b.FloatsParam("Rare", "the probability of the long phase")
	long, short := b.FloatsParam("Long", "minus its mean"), b.FloatsParam("Short", "minus the other phase's mean")
	g, scales := declareGenerators(b), b.Array(layout.Tile)
	eachTile(b, g.active, drawCost, func(t tile) {
		logarithms(t, func(m member) ir.Floats {
			s := g.load(t, m)
			defer s.save()
			m.of(scales).Set(ir.Select(s.uniform().Less(rare), long, short))
			return s.uniform()
		}, func(m member, ln ir.Floats) { g.deliver(m, m.of(scales).Floats().Mul(ln)) })
	})
}

func erlang(b *ir.Builder) {
	stages, scale := b.Param("Stages", "at least 1"), b.FloatsParam("Scale", "minus the mean of one stage")
	g, products, sums := declareGenerators(b), b.Array(layout.Tile), b.Array(layout.Tile)
	eachTile(b, g.active, drawCost, func(t tile) {
		t.inFlight(func(m member) { m.of(sums).Set(b.Floats(0)) })
		left := ir.Var(stages)
		b.RepeatLong(func() ir.Test {
			run := ir.Choose(left.Less(b.Int(fmath.ErlangRun)), left, b.Int(fmath.ErlangRun))
			t.eachBusyVector(t.active, func(v vector) {
				s, product, factors := g.load(t, member{vector: v}), ir.Var(b.Floats(1)), ir.Var(run)
				b.Repeat(func() ir.Test {
					ir.Set(product, product.Mul(s.uniform()))
					ir.Set(factors, factors.Plus(-1))
					return factors.NonZero()
				})
				s.save()
				products.At(v.offset).Set(product)
			})
			logarithms(t, func(m member) ir.Floats { return m.of(products).Floats() }, func(m member, ln ir.Floats) {
				sum := m.of(sums).Floats().Add(ln)
				m.of(sums).Set(sum)
				g.deliver(m, scale.Mul(sum)) // the last run's stays
			})
			b.Poll(scatteredCost)
			ir.Set(left, left.Sub(run))
			return left.NonZero()
		})
	})
}

// generators is what every kernel here works on.
type generators struct {
	b                  *ir.Builder
	active, words, out ir.Memory
}

func declareGenerators(b *ir.Builder) generators {
	return generators{
		b, activeMask(b),
		b.Slice("Words", ir.Uint64s, "tile by tile, four rows of 64 words: the generators' states"),
		b.Slice("Out", ir.Float64s, "a variate a lane"),
	}
}

// next draws one uniform.
func (g generators) next(t tile, m member) ir.Floats {
	s := g.load(t, m)
	defer s.save()
	return s.uniform()
}

func (g generators) deliver(m member, variate ir.Floats) { m.in(g.out).Plus(m.ahead).Set(variate) }

// A stream is a vector of xoshiro256++ generators.
type stream struct {
	b      *ir.Builder
	active ir.Mask
	home   ir.Ref
	word   [4]ir.Ints
}

func (g generators) load(t tile, m member) *stream {
	home := g.words.At(t.word.Mul(g.b.Int(4 * layout.Tile)).Add(m.offset)).Plus(m.ahead)
	s := &stream{b: g.b, active: m.active, home: home}
	for i := range s.word {
		s.word[i] = home.Plus(i * layout.Tile).Ints()
	}
	return s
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
