package codegen_test

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// This file makes the control-flow steps of the random programs that program_test.go describes.

// test returns a random branch condition, for the kernel and for the reference.
func (g generator) test() (func(*kernel) ir.Test, func(*reference) bool) {
	v := g.IntN(g.varCount)
	switch g.IntN(4) {
	case 0:
		return func(k *kernel) ir.Test { return k.masks[v].Any() }, func(m *reference) bool { return *m.mask(v) != 0 }
	case 1:
		return func(k *kernel) ir.Test { return k.masks[v].Any().Not() }, func(m *reference) bool { return *m.mask(v) == 0 }
	}
	return g.comparison()
}

// controlStep returns a random branch, loop, yield or other control step, nested up to depth.
func (g generator) controlStep(depth int) step {
	test, holds := g.test()
	body, other, iterations := g.randomSequence(1+g.IntN(8), depth-1), g.randomSequence(2, 0), 1+g.IntN(3)
	branch := func(build func(b *ir.Builder, t ir.Test, body func())) step {
		return step{func(k *kernel) { build(k.b, test(k), func() { body.build(k) }) }, func(m *reference) {
			if holds(m) {
				body.run(m)
			}
		}}
	}
	loop := func(build func(b *ir.Builder, body func() ir.Test)) step {
		return step{func(k *kernel) {
			left := ir.Var(k.b.Int(int64(iterations)))
			build(k.b, func() ir.Test {
				body.build(k)
				ir.Set(left, left.Plus(-1))
				return left.NonZero()
			})
		}, func(m *reference) {
			for range iterations {
				body.run(m)
			}
		}}
	}
	return pick(g,
		branch((*ir.Builder).If), branch((*ir.Builder).Unlikely), branch((*ir.Builder).OutOfLine),
		loop((*ir.Builder).Repeat), loop((*ir.Builder).RepeatLong),
		step{func(k *kernel) { k.b.IfElse(test(k), func() { body.build(k) }, func() { other.build(k) }) }, func(m *reference) {
			if holds(m) {
				body.run(m)
			} else {
				other.run(m)
			}
		}},
		step{func(k *kernel) { k.b.Yield(exit.Full) }, func(m *reference) { m.Yields++ }},
		step{func(k *kernel) { k.b.Poll(20_000) }, func(*reference) {}},
		step{func(k *kernel) { k.words.At(k.b.Int(1 << 40)).Prefetch() }, func(*reference) {}},
		g.earlyExitStep(),
	)
}

// randomSequence returns length random steps, with control flow nested up to depth.
func (g generator) randomSequence(length, depth int) step {
	kinds := []func() step{g.scalarStep, g.intStep, g.floatStep, g.maskStep, g.memoryStep}
	if depth > 0 {
		record := func() step { return g.recordStep(depth - 1) }
		kinds = append(kinds, func() step { return g.controlStep(depth) }, pick(g, g.callStep, record))
	}
	steps := make([]step, length)
	for i := range steps {
		steps[i] = pick(g, kinds...)()
	}
	return sequence(steps)
}
