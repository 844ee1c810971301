package kernels

import (
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// The kernels in this file refill variate buffers. A block is the variates that one refill draws
// from one stream, at most layout.MaxVariateBlock.

// variateBlockLogarithms takes the logarithms of a block of variates. It runs each step of the
// logarithm over all the values before it starts the next.
func variateBlockLogarithms(b *ir.Builder) {
	values := b.Slice("Values", ir.Float64s, "positive, normal and finite; a positive multiple of layout.Line of them, at most layout.MaxVariateBlock")
	scale, shift := b.FloatsParam("Scale", "the factor for the logarithms"), b.FloatsParam("Offset", "what to add to the scaled logarithms")
	scratch := b.Slice("Scratch", ir.Float64s, "3·layout.MaxVariateBlock words")
	each := func(body func(i ir.Int)) {
		i := ir.Var(b.Int(0))
		b.Repeat(func() ir.Test {
			body(i)
			ir.Set(i, i.Plus(b.Width))
			return i.Less(values.Len())
		})
	}
	ks, fs, ss := scratch, scratch.Plus(layout.MaxVariateBlock), scratch.Plus(2*layout.MaxVariateBlock)
	each(func(i ir.Int) {
		k, f, s := logReduce(b, values.At(i).Floats())
		ks.At(i).Set(k)
		fs.At(i).Set(f)
		ss.At(i).Set(s)
	})
	each(func(i ir.Int) { values.At(i).Set(logSeries(b, ss.At(i).Floats())) }) // values holds the series until the last step
	each(func(i ir.Int) {
		ln := logAssemble(b, ks.At(i).Floats(), fs.At(i).Floats(), ss.At(i).Floats(), values.At(i).Floats())
		values.At(i).Set(shift.Add(scale.Mul(ln)))
	})
}

// variateBlockProducts fills a block of variates for each of eight streams. It runs one stream in
// each lane, and transposes the output so that each stream's variates are consecutive.
func variateBlockProducts(b *ir.Builder) {
	streams := b.Slice("Streams", ir.Uint64s, "five rows of layout.Line words: the four words of each stream's state, and then the word that its random bits are XORed with, for antithetic variates")
	out := b.Slice("Out", ir.Float64s, "gets a block of variates for each of the layout.Line streams")
	factors := b.Param("Factors", "from 1 to fmath.ErlangFactors")
	lane := ir.Var(b.Int(0))
	b.Repeat(func() ir.Test {
		row := func(i int) ir.Ref { return streams.At(lane).Plus(i * layout.Line) }
		var state xoshiroState
		for i := range state {
			state[i] = row(i).Ints()
		}
		flip := row(len(state)).Ints()
		uniform := func() ir.Floats { return uniformFromBits(b, state.next(b).Xor(flip)) }
		fill := func(next func() ir.Floats) {
			at := lane.Mul(b.Int(layout.MaxVariateBlock))
			end := at.Plus(layout.MaxVariateBlock)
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

// storeTransposed calls next for several vectors, and stores each lane's values consecutively in
// that lane's block of variates. at is the index in blocks where the first lane's values go. It
// returns the number of values stored for each lane.
func storeTransposed(b *ir.Builder, blocks ir.Memory, at ir.Int, next func() ir.Floats) (count int) {
	if !b.HasLineAccess() {
		first, second := next(), next()
		blocks.ScatterPair(b.AllLanes(), b.Iota().Shl(bits.TrailingZeros(layout.MaxVariateBlock)).Add(at.Splat()), first, second.AsInts())
		return 2
	}
	var rows [ir.LineWords]ir.Ints
	for i := range rows {
		rows[i] = next().AsInts()
	}
	for lane, line := range ir.Transpose(rows) {
		blocks.At(at).Plus(lane * layout.MaxVariateBlock).Set(line)
	}
	return len(rows)
}
