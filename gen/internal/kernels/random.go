package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// randomKernels are the vector forms of the algorithms that package random specifies. In their
// descriptions, u is a uniform number in (0, 1). Its logarithm is negative, so the scales are
// negative too.
var randomKernels = []codegen.Kernel{
	{Name: "Uniform", Doc: "draws Low + Span·u.", Body: uniform},
	{Name: "Exponential", Doc: "draws Scale·ln u.", Body: exponential},
	{Name: "Erlang", Doc: "draws Scale times the logarithm of a product of Stages uniforms.", Body: erlang},
	{Name: "H2", Doc: "draws a hyperexponential variate: an exponential one, with one of two scales chosen at random.", Body: h2},
	{Name: "Logarithms", Doc: "replaces each of its Values with Offset + Scale·ln(value).", Body: variateBlockLogarithms},
	{Name: "Products", Doc: "draws a block of layout.MaxVariateBlock variates from each of its Streams. Each variate is the product of Factors uniforms.", Body: variateBlockProducts},
}

// drawCost estimates the nanoseconds that drawing for one tile takes.
const drawCost = 2 * streamingCost

func uniform(b *ir.Builder) {
	low, span := b.FloatsParam("Low", "the lower end"), b.FloatsParam("Span", "the interval's length")
	g := declareGenerators(b)
	g.eachTile(func(t tile) {
		g.storeVariates(t, func(m bundleMember) ir.Floats { return low.Add(span.Mul(g.next(m))) })
	})
}

func exponential(b *ir.Builder) {
	scale := b.FloatsParam("Scale", "minus the mean")
	g := declareGenerators(b)
	g.eachTile(func(t tile) {
		ln := logarithms(t, g.next)
		g.storeVariates(t, func(m bundleMember) ir.Floats { return scale.Mul(ln(m)) })
	})
}

func h2(b *ir.Builder) {
	rare := b.FloatsParam("Rare", "the probability of the long phase")
	long, short := b.FloatsParam("Long", "minus the long phase's mean"), b.FloatsParam("Short", "minus the short phase's mean")
	g, scales := declareGenerators(b), b.Array(layout.Tile)
	g.eachTile(func(t tile) {
		ln := logarithms(t, func(m bundleMember) ir.Floats {
			s := g.load(m)
			defer s.save()
			m.partOf(scales).Set(ir.Select(s.uniform().Less(rare), long, short))
			return s.uniform()
		})
		g.storeVariates(t, func(m bundleMember) ir.Floats { return ln(m).Mul(m.partOf(scales).Floats()) })
	})
}

// erlang takes the logarithm of a product of uniforms. A long product would underflow, so it
// multiplies at most fmath.ErlangFactors at a time, and sums the logarithms.
func erlang(b *ir.Builder) {
	stages, scale := b.Param("Stages", "at least 1"), b.FloatsParam("Scale", "minus the mean of one stage")
	g, products, sums := declareGenerators(b), b.Array(layout.Tile), b.Array(layout.Tile)
	g.eachTile(func(t tile) {
		remaining := ir.Var(stages)
		b.RepeatLong(func() ir.Test {
			factors := ir.Choose(remaining.Less(b.Int(fmath.ErlangFactors)), remaining, b.Int(fmath.ErlangFactors))
			t.eachBundle(func(members []bundleMember) { g.multiply(members, factors, products) })
			ln := logarithms(t, func(m bundleMember) ir.Floats { return m.partOf(products).Floats() })
			b.IfElse(factors.Is(ir.Eq, stages), func() { // one product covers all stages, so there is nothing to sum
				g.storeVariates(t, func(m bundleMember) ir.Floats { return scale.Mul(ln(m)) })
			}, func() {
				b.If(remaining.Is(ir.Eq, stages), func() { t.eachInterleaved(func(m bundleMember) { m.partOf(sums).Set(b.Floats(0)) }) })
				g.storeVariates(t, func(m bundleMember) ir.Floats {
					sum := m.partOf(sums).Floats().Add(ln(m))
					m.partOf(sums).Set(sum)
					return scale.Mul(sum) // later iterations overwrite this, so the last one's result stays
				})
			})
			b.Poll(scatteredCost)
			ir.Set(remaining, remaining.Sub(factors))
			return remaining.NonZero()
		})
	})
}

// multiply stores in products, for each lane of a bundle, the product of count uniforms. count must
// be at least 1.
func (g generators) multiply(members []bundleMember, count ir.Int, products ir.Memory) {
	b := g.b
	var streams []*stream
	var partial []ir.Floats
	for _, m := range members {
		streams, partial = append(streams, g.load(m)), append(partial, ir.Var(b.Floats(1)))
	}
	factors := ir.Var(count)
	b.Repeat(func() ir.Test {
		b.Interleave(len(members), func(i int) { ir.Set(partial[i], partial[i].Mul(streams[i].uniform())) })
		ir.Set(factors, factors.Plus(-1))
		return factors.NonZero()
	})
	for i, m := range members {
		streams[i].save()
		m.partOf(products).Set(partial[i])
	}
}
