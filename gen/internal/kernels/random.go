package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// These are the lane forms of the algorithms that package random specifies.
var randomKernels = []compile.Kernel{
	{Name: "Uniform", Doc: "draws Low + Span·u.", Body: uniform},
	{Name: "Exponential", Doc: "draws Scale·ln u.", Body: exponential},
	{Name: "Erlang", Doc: "draws Scale times the logarithm of a product of Stages uniforms.", Body: erlang},
	{Name: "H2", Doc: "draws an exponential variate with one of two scales.", Body: h2},
	{Name: "Logarithms", Doc: "replaces each of its Values with Offset + Scale·ln of it.", Body: blockLogarithms},
	{Name: "Products", Doc: "draws from each of its Streams a block of layout.Block products of so many uniforms.", Body: blockProducts},
}

const drawCost = 2 * streamingCost

func uniform(b *ir.Builder) {
	low, span := b.FloatsParam("Low", "the lower end"), b.FloatsParam("Span", "the interval's length")
	g := declareGenerators(b)
	g.eachTile(func(t tile) {
		g.deliver(t, func(m member) ir.Floats { return low.Add(span.Mul(g.next(m))) })
	})
}

func exponential(b *ir.Builder) {
	scale := b.FloatsParam("Scale", "minus the mean")
	g := declareGenerators(b)
	g.eachTile(func(t tile) {
		ln := logarithms(t, g.next)
		g.deliver(t, func(m member) ir.Floats { return scale.Mul(ln(m)) })
	})
}

func h2(b *ir.Builder) {
	rare := b.FloatsParam("Rare", "the probability of the long phase")
	long, short := b.FloatsParam("Long", "minus its mean"), b.FloatsParam("Short", "minus the other phase's mean")
	g, scales := declareGenerators(b), b.Array(layout.Tile)
	g.eachTile(func(t tile) {
		ln := logarithms(t, func(m member) ir.Floats {
			s := g.load(m)
			defer s.save()
			m.of(scales).Set(ir.Select(s.uniform().Less(rare), long, short))
			return s.uniform()
		})
		g.deliver(t, func(m member) ir.Floats { return ln(m).Mul(m.of(scales).Floats()) })
	})
}

func erlang(b *ir.Builder) {
	stages, scale := b.Param("Stages", "at least 1"), b.FloatsParam("Scale", "minus the mean of one stage")
	g, products, sums := declareGenerators(b), b.Array(layout.Tile), b.Array(layout.Tile)
	g.eachTile(func(t tile) {
		left := ir.Var(stages)
		b.RepeatLong(func() ir.Test {
			run := ir.Choose(left.Less(b.Int(fmath.ErlangRun)), left, b.Int(fmath.ErlangRun))
			t.together(func(members []member) { g.multiply(members, run, products) })
			ln := logarithms(t, func(m member) ir.Floats { return m.of(products).Floats() })
			b.IfElse(run.Is(ir.Eq, stages), func() {
				g.deliver(t, func(m member) ir.Floats { return scale.Mul(ln(m)) })
			}, func() {
				b.If(left.Is(ir.Eq, stages), func() { t.inFlight(func(m member) { m.of(sums).Set(b.Floats(0)) }) })
				g.deliver(t, func(m member) ir.Floats {
					sum := m.of(sums).Floats().Add(ln(m))
					m.of(sums).Set(sum)
					return scale.Mul(sum) // the last run's stays
				})
			})
			b.Poll(scatteredCost)
			ir.Set(left, left.Sub(run))
			return left.NonZero()
		})
	})
}

// multiply gives each member the product of so many uniforms, one or more.
func (g generators) multiply(members []member, count ir.Int, products ir.Memory) {
	b := g.b
	var streams []*stream
	var sofar []ir.Floats
	for _, m := range members {
		streams, sofar = append(streams, g.load(m)), append(sofar, ir.Var(b.Floats(1)))
	}
	factors := ir.Var(count)
	b.Repeat(func() ir.Test {
		b.Interleave(len(members), func(i int) { ir.Set(sofar[i], sofar[i].Mul(streams[i].uniform())) })
		ir.Set(factors, factors.Plus(-1))
		return factors.NonZero()
	})
	for i, m := range members {
		streams[i].save()
		m.of(products).Set(sofar[i])
	}
}
