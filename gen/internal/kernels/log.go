package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/variate"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// logarithms takes fmath.Log of each active lane's argument, which must be
// positive, normal and finite. The caller runs the last step, which it returns.
func logarithms(t tile, argument func(member) ir.Floats) (ln func(member) ir.Floats) {
	b := t.b
	if b.Width == 1 {
		return func(m member) ir.Floats { return variate.Log(b, argument(m)) }
	}
	ks, fs, ss, tails := b.Array(layout.Tile), b.Array(layout.Tile), b.Array(layout.Tile), b.Array(layout.Tile)
	t.inFlight(func(m member) {
		k, f, s := variate.Reduce(b, argument(m))
		m.of(ks).Set(k)
		m.of(fs).Set(f)
		m.of(ss).Set(s)
	})
	t.inFlight(func(m member) { m.of(tails).Set(variate.Series(b, m.of(ss).Floats())) })
	return func(m member) ir.Floats {
		return variate.Assemble(b, m.of(ks).Floats(), m.of(fs).Floats(), m.of(ss).Floats(), m.of(tails).Floats())
	}
}
