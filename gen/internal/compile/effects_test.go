package compile_test

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// An index is cut to this, which leaves room for a vector or a pair behind it.
const indexBits = tableSize/2 - 1

func (a author) memoryStep() step {
	d, x, y, z := a.operands()
	active, has := a.mask()
	ahead := a.IntN(widest)
	scalar, scalarOf := a.second()
	at := func(k *kernel, m ir.Memory) ir.Ref { return m.At(k.scalars[x].And(k.b.Int(indexBits))).Plus(ahead) }
	place := func(m *model, lane int) int { return int(*m.scalar(x)&indexBits) + ahead + lane }
	// An inactive lane keeps its wild index.
	indexes := func(k *kernel) ir.Ints { return ir.Select(active(k), k.ints[x].And(k.b.Ints(indexBits)), k.ints[x]) }
	index := func(m *model, lane int) uint64 { return m.ints(x)[lane] & indexBits }

	load := func(build func(*kernel) ir.Ints, run func(m *model, lane int) uint64) step {
		return setInts(d, func(k *kernel) ir.Ints { return ir.Select(active(k), build(k), k.ints[z]) },
			func(m *model, lane int) uint64 { return either(has(m, lane), run(m, lane), m.ints(z)[lane]) })
	}
	store := func(build func(*kernel), run func(m *model, lane int, value uint64)) step {
		return step{build, func(m *model) {
			for lane, value := range m.ints(y) {
				if has(m, lane) {
					run(m, lane, value)
				}
			}
		}}
	}
	return pick(a,
		load(func(k *kernel) ir.Ints { return at(k, k.words).Only(active(k)).Ints() }, func(m *model, lane int) uint64 { return m.Words[place(m, lane)] }),
		load(func(k *kernel) ir.Ints { return at(k, k.halves).Only(active(k)).Ints() }, func(m *model, lane int) uint64 { return uint64(m.Halves[place(m, lane)]) }),
		load(func(k *kernel) ir.Ints { return at(k, k.array).Ints() }, func(m *model, lane int) uint64 { return m.array[place(m, lane)] }),
		load(func(k *kernel) ir.Ints { return at(k, k.words).SplatFloats().AsInts() }, func(m *model, _ int) uint64 { return m.Words[place(m, 0)] }),
		load(func(k *kernel) ir.Ints { return at(k, k.array).Int().Splat() }, func(m *model, _ int) uint64 { return m.array[place(m, 0)] }),
		load(func(k *kernel) ir.Ints { return at(k, k.halves).Int().Splat() }, func(m *model, _ int) uint64 { return uint64(m.Halves[place(m, 0)]) }),
		load(func(k *kernel) ir.Ints { return k.words.Gather(active(k), indexes(k)) }, func(m *model, lane int) uint64 { return m.Words[index(m, lane)] }),
		load(func(k *kernel) ir.Ints {
			first, second := k.words.GatherPair(active(k), indexes(k))
			return first.AsInts().Sub(second)
		}, func(m *model, lane int) uint64 { return m.Words[index(m, lane)] - m.Words[index(m, lane)+1] }),
		load(func(k *kernel) ir.Ints { return k.small.Permute(k.ints[x]) }, func(m *model, lane int) uint64 { return m.small[m.ints(x)[lane]%layout.Line] }),

		store(func(k *kernel) { at(k, k.words).Only(active(k)).Set(k.ints[y]) }, func(m *model, lane int, v uint64) { m.Words[place(m, lane)] = v }),
		store(func(k *kernel) { at(k, k.halves).Only(active(k)).Set(k.ints[y]) }, func(m *model, lane int, v uint64) { m.Halves[place(m, lane)] = uint32(v) }),
		store(func(k *kernel) { ir.Merge(at(k, k.array), active(k), k.ints[y]) }, func(m *model, lane int, v uint64) { m.array[place(m, lane)] = v }),
		store(func(k *kernel) { k.words.Scatter(active(k), indexes(k), k.ints[y]) }, func(m *model, lane int, v uint64) { m.Words[index(m, lane)] = v }),
		store(func(k *kernel) { k.words.ScatterPair(active(k), indexes(k), k.ints[y].AsFloats(), k.ints[z]) }, func(m *model, lane int, v uint64) {
			m.Words[index(m, lane)], m.Words[index(m, lane)+1] = v, m.ints(z)[lane]
		}),
		step{func(k *kernel) { at(k, k.words).Set(scalar(k)) }, func(m *model) { m.Words[place(m, 0)] = scalarOf(m) }},
		step{func(k *kernel) { at(k, k.halves).Set(scalar(k)) }, func(m *model) { m.Halves[place(m, 0)] = uint32(scalarOf(m)) }},
		step{func(k *kernel) { k.small.Set(k.scalars[x].And(k.b.Int(layout.Line-1)), scalar(k)) }, func(m *model) { m.small[*m.scalar(x)%layout.Line] = scalarOf(m) }},
	)
}

func (a author) test() (func(*kernel) ir.Test, func(*model) bool) {
	v := a.IntN(a.used)
	switch a.IntN(4) {
	case 0:
		return func(k *kernel) ir.Test { return k.masks[v].Any() }, func(m *model) bool { return *m.mask(v) != 0 }
	case 1:
		return func(k *kernel) ir.Test { return k.masks[v].Any().Not() }, func(m *model) bool { return *m.mask(v) == 0 }
	}
	return a.comparison()
}

func (a author) controlStep(depth int) step {
	test, holds := a.test()
	body, other, rounds := a.block(1+a.IntN(8), depth-1), a.block(2, 0), 1+a.IntN(3)
	branch := func(build func(b *ir.Builder, t ir.Test, body func())) step {
		return step{func(k *kernel) { build(k.b, test(k), func() { body.build(k) }) }, func(m *model) {
			if holds(m) {
				body.run(m)
			}
		}}
	}
	loop := func(build func(b *ir.Builder, body func() ir.Test)) step {
		return step{func(k *kernel) {
			left := ir.Var(k.b.Int(int64(rounds)))
			build(k.b, func() ir.Test {
				body.build(k)
				ir.Set(left, left.Plus(-1))
				return left.NonZero()
			})
		}, func(m *model) {
			for range rounds {
				body.run(m)
			}
		}}
	}
	return pick(a,
		branch((*ir.Builder).If), branch((*ir.Builder).Unlikely), branch((*ir.Builder).OutOfLine),
		loop((*ir.Builder).Repeat), loop((*ir.Builder).RepeatLong),
		step{func(k *kernel) { k.b.IfElse(test(k), func() { body.build(k) }, func() { other.build(k) }) }, func(m *model) {
			if holds(m) {
				body.run(m)
			} else {
				other.run(m)
			}
		}},
		step{func(k *kernel) { k.b.Yield(exit.Full) }, func(m *model) { m.Yields++ }},
		step{func(k *kernel) { k.b.Poll(20_000) }, func(*model) {}},
		step{func(k *kernel) { k.words.At(k.b.Int(1 << 40)).Prefetch() }, func(*model) {}},
		a.leaveStep(),
	)
}

// block returns so many steps, with control flow nested up to the given depth.
func (a author) block(length, depth int) step {
	kinds := []func() step{a.scalarStep, a.intStep, a.floatStep, a.maskStep, a.memoryStep}
	if depth > 0 {
		record := func() step { return a.recordStep(depth - 1) }
		kinds = append(kinds, func() step { return a.controlStep(depth) }, pick(a, a.callStep, record))
	}
	steps := make([]step, length)
	for i := range steps {
		steps[i] = pick(a, kinds...)()
	}
	return sequence(steps)
}
