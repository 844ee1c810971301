package codegen_test

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// This file makes the loads and stores of the random programs that program_test.go describes.

// indexBits masks an index into the table, leaving space for a vector or a pair after it.
const indexBits = tableSize/2 - 1

// memoryStep returns a random load, store, gather or scatter.
func (g generator) memoryStep() step {
	d, x, y, z := g.operands()
	active, has := g.mask()
	ahead := g.IntN(maxWidth)
	scalar, scalarOf := g.scalarOperand()
	at := func(k *kernel, m ir.Memory) ir.Ref { return m.At(k.scalars[x].And(k.b.Int(indexBits))).Plus(ahead) }
	element := func(m *reference, lane int) int { return int(*m.scalar(x)&indexBits) + ahead + lane }
	// An inactive lane keeps its out-of-range index, which must not be used.
	indexes := func(k *kernel) ir.Ints { return ir.Select(active(k), k.ints[x].And(k.b.Ints(indexBits)), k.ints[x]) }
	index := func(m *reference, lane int) uint64 { return m.ints(x)[lane] & indexBits }

	load := func(build func(*kernel) ir.Ints, run func(m *reference, lane int) uint64) step {
		return setInts(d, func(k *kernel) ir.Ints { return ir.Select(active(k), build(k), k.ints[z]) },
			func(m *reference, lane int) uint64 { return ifElse(has(m, lane), run(m, lane), m.ints(z)[lane]) })
	}
	store := func(build func(*kernel), run func(m *reference, lane int, value uint64)) step {
		return step{build, func(m *reference) {
			for lane, value := range m.ints(y) {
				if has(m, lane) {
					run(m, lane, value)
				}
			}
		}}
	}
	return pick(g,
		load(func(k *kernel) ir.Ints { return at(k, k.words).Only(active(k)).Ints() }, func(m *reference, lane int) uint64 { return m.Words[element(m, lane)] }),
		load(func(k *kernel) ir.Ints { return at(k, k.halves).Only(active(k)).Ints() }, func(m *reference, lane int) uint64 { return uint64(m.Halves[element(m, lane)]) }),
		load(func(k *kernel) ir.Ints { return at(k, k.array).Ints() }, func(m *reference, lane int) uint64 { return m.array[element(m, lane)] }),
		load(func(k *kernel) ir.Ints { return at(k, k.words).SplatFloats().AsInts() }, func(m *reference, _ int) uint64 { return m.Words[element(m, 0)] }),
		load(func(k *kernel) ir.Ints { return at(k, k.array).Int().Splat() }, func(m *reference, _ int) uint64 { return m.array[element(m, 0)] }),
		load(func(k *kernel) ir.Ints { return at(k, k.halves).Int().Splat() }, func(m *reference, _ int) uint64 { return uint64(m.Halves[element(m, 0)]) }),
		load(func(k *kernel) ir.Ints { return k.words.Gather(active(k), indexes(k)) }, func(m *reference, lane int) uint64 { return m.Words[index(m, lane)] }),
		load(func(k *kernel) ir.Ints {
			first, second := k.words.GatherPair(active(k), indexes(k))
			return first.AsInts().Sub(second)
		}, func(m *reference, lane int) uint64 { return m.Words[index(m, lane)] - m.Words[index(m, lane)+1] }),
		load(func(k *kernel) ir.Ints { return k.small.Permute(k.ints[x]) }, func(m *reference, lane int) uint64 { return m.small[m.ints(x)[lane]%layout.Line] }),

		store(func(k *kernel) { at(k, k.words).Only(active(k)).Set(k.ints[y]) }, func(m *reference, lane int, v uint64) { m.Words[element(m, lane)] = v }),
		store(func(k *kernel) { at(k, k.halves).Only(active(k)).Set(k.ints[y]) }, func(m *reference, lane int, v uint64) { m.Halves[element(m, lane)] = uint32(v) }),
		store(func(k *kernel) { ir.Merge(at(k, k.array), active(k), k.ints[y]) }, func(m *reference, lane int, v uint64) { m.array[element(m, lane)] = v }),
		store(func(k *kernel) { k.words.Scatter(active(k), indexes(k), k.ints[y]) }, func(m *reference, lane int, v uint64) { m.Words[index(m, lane)] = v }),
		store(func(k *kernel) { k.words.ScatterPair(active(k), indexes(k), k.ints[y].AsFloats(), k.ints[z]) }, func(m *reference, lane int, v uint64) {
			m.Words[index(m, lane)], m.Words[index(m, lane)+1] = v, m.ints(z)[lane]
		}),
		step{func(k *kernel) { at(k, k.words).Set(scalar(k)) }, func(m *reference) { m.Words[element(m, 0)] = scalarOf(m) }},
		step{func(k *kernel) { at(k, k.halves).Set(scalar(k)) }, func(m *reference) { m.Halves[element(m, 0)] = uint32(scalarOf(m)) }},
		step{func(k *kernel) { k.small.Set(k.scalars[x].And(k.b.Int(layout.Line-1)), scalar(k)) }, func(m *reference) { m.small[*m.scalar(x)%layout.Line] = scalarOf(m) }},
	)
}
