package kernels

import (
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/variate"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// blockLogarithms takes each step of the logarithm through all the values before the next.
func blockLogarithms(b *ir.Builder) {
	values := b.Slice("Values", ir.Float64s, "positive, normal and finite; from 1 to layout.Block/layout.Line lines of them")
	scale, shift := b.FloatsParam("Scale", "of the logarithms"), b.FloatsParam("Offset", "to add to them")
	scratch := b.Slice("Scratch", ir.Float64s, "3·layout.Block words")
	each := func(body func(i ir.Int)) {
		i := ir.Var(b.Int(0))
		b.Repeat(func() ir.Test {
			body(i)
			ir.Set(i, i.Plus(b.Width))
			return i.Less(values.Len())
		})
	}
	ks, fs, ss := scratch, scratch.Plus(layout.Block), scratch.Plus(2*layout.Block)
	each(func(i ir.Int) {
		k, f, s := variate.Reduce(b, values.At(i).Floats())
		ks.At(i).Set(k)
		fs.At(i).Set(f)
		ss.At(i).Set(s)
	})
	each(func(i ir.Int) { values.At(i).Set(variate.Series(b, ss.At(i).Floats())) })
	each(func(i ir.Int) {
		ln := variate.Assemble(b, ks.At(i).Floats(), fs.At(i).Floats(), ss.At(i).Floats(), values.At(i).Floats())
		values.At(i).Set(shift.Add(scale.Mul(ln)))
	})
}

// blockProducts steps one generator in each lane, and transposes what they give into a block for each.
func blockProducts(b *ir.Builder) {
	streams := b.Slice("Streams", ir.Uint64s, "five rows of layout.Line words: the states, and then the antithetic masks")
	out := b.Slice("Out", ir.Float64s, "layout.Line blocks")
	factors := b.Param("Factors", "from 1 to fmath.ErlangRun")
	lane := ir.Var(b.Int(0))
	b.Repeat(func() ir.Test {
		row := func(i int) ir.Ref { return streams.At(lane).Plus(i * layout.Line) }
		var state variate.State
		for i := range state {
			state[i] = row(i).Ints()
		}
		flip := row(len(state)).Ints()
		uniform := func() ir.Floats { return variate.Uniform(b, state.Next(b).Xor(flip)) }
		fill := func(next func() ir.Floats) {
			at := lane.Mul(b.Int(layout.Block))
			end := at.Plus(layout.Block)
			b.Repeat(func() ir.Test {
				ir.Set(at, at.Plus(storeTransposed(b, out, at, next)))
				return at.Less(end)
			})
		}
		b.IfElse(factors.Is(ir.Eq, b.Int(1)), func() { fill(uniform) }, func() {
			fill(func() ir.Floats {
				product, more := ir.Var(uniform()), factors.Plus(-1)
				b.Repeat(func() ir.Test {
					ir.Set(product, product.Mul(uniform()))
					ir.Set(more, more.Plus(-1))
					return more.NonZero()
				})
				return product
			})
		})
		for i, word := range state {
			row(i).Set(word)
		}
		ir.Set(lane, lane.Plus(b.Width))
		return lane.Less(b.Int(layout.Line))
	})
}

// storeTransposed appends some vectors to the blocks of their lanes, and returns how many it has taken.
func storeTransposed(b *ir.Builder, blocks ir.Memory, at ir.Int, next func() ir.Floats) (count int) {
	if !b.GathersLines() {
		first, second := next(), next()
		blocks.ScatterPair(b.AllLanes(), b.Iota().Shl(bits.TrailingZeros(layout.Block)).Add(at.Splat()), first, second.AsInts())
		return 2
	}
	var rows [ir.LineWords]ir.Ints
	for i := range rows {
		rows[i] = next().AsInts()
	}
	for lane, line := range ir.Transpose(rows) {
		blocks.At(at).Plus(lane * layout.Block).Set(line)
	}
	return len(rows)
}
