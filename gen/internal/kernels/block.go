package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/variate"
	"github.com/lockstep/lockstep/internal/layout"
)

// blockLogarithms takes each step of the logarithm through all the values before the next.
func blockLogarithms(b *ir.Builder) {
	values := b.Slice("Values", ir.Float64s, "positive, normal and finite; from 1 to layout.Block/layout.Line lines of them")
	scale, shift := b.FloatsParam("Scale", "of the logarithms"), b.FloatsParam("Offset", "to add to them")
	each := func(body func(i ir.Int)) {
		i := ir.Var(b.Int(0))
		b.Repeat(func() ir.Test {
			body(i)
			ir.Set(i, i.Plus(b.Width))
			return i.Less(values.Len())
		})
	}
	ks, fs, ss := b.Array(layout.Block), b.Array(layout.Block), b.Array(layout.Block)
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
