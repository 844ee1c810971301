package codegen_test

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// This file makes the arithmetic steps of the random programs that program_test.go describes. Most
// functions here return two things that must agree: one builds IR in a kernel, and the other
// computes the same in the reference interpreter.

// A generator makes random programs.
type generator struct {
	*rand.Rand
	varCount int  // of each kind
	paired   bool // the kernel calls ir.Builder.Pair
	routines []routine
}

func pick[T step | func() step](g generator, choices ...T) T { return choices[g.IntN(len(choices))] }

// operands returns the numbers of four variables, which need not be distinct. By convention d is
// the destination.
func (g generator) operands() (d, x, y, z int) {
	return g.IntN(g.varCount), g.IntN(g.varCount), g.IntN(g.varCount), g.IntN(g.varCount)
}

// scalarOperand returns a scalar operand that is a variable or a constant.
func (g generator) scalarOperand() (func(*kernel) ir.Int, func(*reference) uint64) {
	if v := g.IntN(2 * g.varCount); v < g.varCount {
		return func(k *kernel) ir.Int { return k.scalars[v] }, func(m *reference) uint64 { return *m.scalar(v) }
	}
	c := randomWord(g.Rand)
	return func(k *kernel) ir.Int { return k.b.Int(int64(c)) }, func(*reference) uint64 { return c }
}

func (g generator) comparison() (func(*kernel) ir.Test, func(*reference) bool) {
	x, cond := g.IntN(g.varCount), ir.Cond(g.IntN(8))
	build, run := g.scalarOperand()
	return func(k *kernel) ir.Test { return k.scalars[x].Is(cond, build(k)) }, func(m *reference) bool {
		p, q := int64(*m.scalar(x)), int64(run(m))
		return [...]bool{
			ir.Eq: p == q, ir.Ne: p != q, ir.Lt: p < q, ir.Ge: p >= q, ir.Le: p <= q, ir.Gt: p > q,
			ir.Below: uint64(p) < uint64(q), ir.NotBelow: uint64(p) >= uint64(q),
		}[cond]
	}
}

func ifElse(first bool, x, y uint64) uint64 {
	if first {
		return x
	}
	return y
}

func (g generator) scalarStep() step {
	d, x, y, z := g.operands()
	set := func(build func(*kernel) ir.Int, run func(*reference) uint64) step {
		return step{func(k *kernel) { ir.Set(k.scalars[d], build(k)) }, func(m *reference) { *m.scalar(d) = run(m) }}
	}
	buildY, runY := g.scalarOperand()
	binary := func(build func(x, y ir.Int) ir.Int, run func(x, y uint64) uint64) step {
		return set(func(k *kernel) ir.Int { return build(k.scalars[x], buildY(k)) }, func(m *reference) uint64 { return run(*m.scalar(x), runY(m)) })
	}
	test, holds := g.comparison()
	return pick(g,
		set(buildY, runY),
		binary(ir.Int.Add, func(x, y uint64) uint64 { return x + y }),
		binary(ir.Int.Sub, func(x, y uint64) uint64 { return x - y }),
		binary(ir.Int.Mul, func(x, y uint64) uint64 { return x * y }),
		binary(ir.Int.And, func(x, y uint64) uint64 { return x & y }),
		binary(ir.Int.Or, func(x, y uint64) uint64 { return x | y }),
		binary(ir.Int.Xor, func(x, y uint64) uint64 { return x ^ y }),
		binary(ir.Int.AndNot, func(x, y uint64) uint64 { return x &^ y }),
		binary(ir.Int.ShlBy, func(x, y uint64) uint64 { return x << (y % 64) }),
		binary(ir.Int.ShrBy, func(x, y uint64) uint64 { return x >> (y % 64) }),
		binary(ir.Int.SarBy, func(x, y uint64) uint64 { return uint64(int64(x) >> (y % 64)) }),
		binary(func(x, _ ir.Int) ir.Int { return x.TrailingZeros() }, func(x, _ uint64) uint64 { return uint64(bits.TrailingZeros64(x)) }),
		binary(func(x, _ ir.Int) ir.Int { return x.ClearLowest() }, func(x, _ uint64) uint64 { return x & (x - 1) }),
		set(func(k *kernel) ir.Int { return ir.Choose(test(k), k.scalars[y], k.scalars[z]) },
			func(m *reference) uint64 { return ifElse(holds(m), *m.scalar(y), *m.scalar(z)) }),
		set(func(k *kernel) ir.Int { return k.masks[x].Bits() }, func(m *reference) uint64 { return *m.mask(x) }),
		set(func(k *kernel) ir.Int { return k.ints[x].First() }, func(m *reference) uint64 { return m.ints(x)[0] }),
		set(func(k *kernel) ir.Int { return k.words.Len() }, func(*reference) uint64 { return wordCount }),
	)
}

// setInts returns a step that assigns to the integer vector number d.
func setInts(d int, build func(*kernel) ir.Ints, run func(m *reference, lane int) uint64) step {
	return step{
		func(k *kernel) { ir.Set(k.ints[d], build(k)) },
		func(m *reference) { setLanes(m.ints(d), func(lane int) uint64 { return run(m, lane) }) },
	}
}

// maybeMasked is like setInts, but may confine the result to a mask, and give the other lanes a
// variable or 0.
func (g generator) maybeMasked(d int, build func(*kernel) ir.Ints, run func(m *reference, lane int) uint64) step {
	switch mask, other, _, _ := g.operands(); g.IntN(4) {
	case 0:
		return setInts(d, func(k *kernel) ir.Ints { return build(k).ZeroOutside(k.masks[mask]) },
			func(m *reference, lane int) uint64 { return ifElse(m.maskHas(mask, lane), run(m, lane), 0) })
	case 1:
		return setInts(d, func(k *kernel) ir.Ints { return ir.Select(k.masks[mask], build(k), k.ints[other]) },
			func(m *reference, lane int) uint64 {
				return ifElse(m.maskHas(mask, lane), run(m, lane), m.ints(other)[lane])
			})
	}
	return setInts(d, build, run)
}

func (g generator) intStep() step {
	d, x, y, z := g.operands()
	c, count, constant := randomWord(g.Rand), 1+g.IntN(63), g.IntN(4) == 0
	binary := func(build func(x, y ir.Ints) ir.Ints, run func(x, y uint64) uint64) step {
		if constant {
			return g.maybeMasked(d, func(k *kernel) ir.Ints { return build(k.b.Ints(int64(c)), k.ints[y]) },
				func(m *reference, lane int) uint64 { return run(c, m.ints(y)[lane]) })
		}
		return g.maybeMasked(d, func(k *kernel) ir.Ints { return build(k.ints[x], k.ints[y]) },
			func(m *reference, lane int) uint64 { return run(m.ints(x)[lane], m.ints(y)[lane]) })
	}
	shift := func(build func(x, y ir.Ints) ir.Ints, run func(x, y uint64) uint64) step {
		return g.maybeMasked(d, func(k *kernel) ir.Ints { return build(k.ints[x], k.ints[y].And(k.b.Ints(63))) },
			func(m *reference, lane int) uint64 { return run(m.ints(x)[lane], m.ints(y)[lane]%64) })
	}
	return pick(g,
		binary(ir.Ints.Add, func(x, y uint64) uint64 { return x + y }),
		binary(ir.Ints.Sub, func(x, y uint64) uint64 { return x - y }),
		binary(ir.Ints.Mul, func(x, y uint64) uint64 { return x * y }),
		binary(ir.Ints.And, func(x, y uint64) uint64 { return x & y }),
		binary(ir.Ints.Or, func(x, y uint64) uint64 { return x | y }),
		binary(ir.Ints.Xor, func(x, y uint64) uint64 { return x ^ y }),
		binary(ir.Ints.AndNot, func(x, y uint64) uint64 { return x &^ y }),
		binary(ir.Ints.MulLow, func(x, y uint64) uint64 { return uint64(uint32(x)) * uint64(uint32(y)) }),
		shift(ir.Ints.ShlBy, func(x, y uint64) uint64 { return x << y }),
		shift(ir.Ints.ShrBy, func(x, y uint64) uint64 { return x >> y }),
		shift(ir.Ints.SarBy, func(x, y uint64) uint64 { return uint64(int64(x) >> y) }),
		binary(func(x, _ ir.Ints) ir.Ints { return x.Sar(count) }, func(x, _ uint64) uint64 { return uint64(int64(x) >> count) }),
		setInts(d, func(k *kernel) ir.Ints {
			f := k.floats[x]
			return ir.Select(k.b.Floats(-0x1p63).LessEqual(f).And(f.Less(k.b.Floats(0x1p63))), f.ToInts(), k.ints[y])
		}, func(m *reference, lane int) uint64 {
			f := float(m.floats(x)[lane])
			return ifElse(-0x1p63 <= f && f < 0x1p63, uint64(int64(f)), m.ints(y)[lane])
		}),
		binary(func(x, _ ir.Ints) ir.Ints { return x.Sar(63) }, func(x, _ uint64) uint64 { return -(x >> 63) }),
		setInts(d, func(k *kernel) ir.Ints { return k.ints[x].ZeroOutside(k.masks[z]) },
			func(m *reference, lane int) uint64 { return ifElse(m.maskHas(z, lane), m.ints(x)[lane], 0) }),
		setInts(d, func(k *kernel) ir.Ints { return k.ints[x].AddMasked(k.masks[z], k.ints[y]) },
			func(m *reference, lane int) uint64 {
				return m.ints(x)[lane] + ifElse(m.maskHas(z, lane), m.ints(y)[lane], 0)
			}),
		setInts(d, func(k *kernel) ir.Ints { return k.ints[x].AddMasked(k.masks[z], k.b.Ints(int64(count%4-1))) },
			func(m *reference, lane int) uint64 {
				return m.ints(x)[lane] + ifElse(m.maskHas(z, lane), uint64(count%4-1), 0)
			}),
		binary(ir.Ints.Max, func(x, y uint64) uint64 { return uint64(max(int64(x), int64(y))) }),
		binary(func(x, _ ir.Ints) ir.Ints { return x }, func(x, _ uint64) uint64 { return x }),
		binary(func(x, _ ir.Ints) ir.Ints { return x.Shl(count) }, func(x, _ uint64) uint64 { return x << count }),
		binary(func(x, _ ir.Ints) ir.Ints { return x.Shr(count) }, func(x, _ uint64) uint64 { return x >> count }),
		binary(func(x, _ ir.Ints) ir.Ints { return x.Rotl(count) }, func(x, _ uint64) uint64 { return bits.RotateLeft64(x, count) }),
		setInts(d, func(k *kernel) ir.Ints { return k.b.Ints(int64(c)).Add(k.b.Iota()) }, func(_ *reference, lane int) uint64 { return c + uint64(lane) }),
		setInts(d, func(k *kernel) ir.Ints { return k.scalars[x].Splat() }, func(m *reference, _ int) uint64 { return *m.scalar(x) }),
		setInts(d, func(k *kernel) ir.Ints { return k.withoutNaN(x).AsInts() }, func(m *reference, lane int) uint64 { return m.withoutNaN(x, lane) }),
		setInts(d, func(k *kernel) ir.Ints { return ir.Select(k.masks[z], k.ints[x], k.ints[y]) },
			func(m *reference, lane int) uint64 {
				return ifElse(m.maskHas(z, lane), m.ints(x)[lane], m.ints(y)[lane])
			}),
		g.reduceStep(d, x),
	)
}

func (g generator) reduceStep(d, x int) step {
	if g.paired {
		return sequence(nil)
	}
	return setInts(d, func(k *kernel) ir.Ints { return ir.Reduce(k.ints[x], ir.Ints.Add) }, func(m *reference, _ int) (sum uint64) {
		for _, term := range m.ints(x) {
			sum += term
		}
		return sum
	})
}

func (g generator) floatStep() step {
	d, x, y, z := g.operands()
	active, has := g.mask()
	set := func(build func(*kernel) ir.Floats, run func(m *reference, lane int) float64) step {
		return step{
			func(k *kernel) { ir.Set(k.floats[d], ir.Select(active(k), build(k), k.floats[z])) },
			func(m *reference) {
				setLanes(m.floats(d), func(lane int) uint64 { return ifElse(has(m, lane), word(run(m, lane)), m.floats(z)[lane]) })
			},
		}
	}
	binary := func(build func(x, y ir.Floats) ir.Floats, run func(x, y float64) float64) step {
		return set(func(k *kernel) ir.Floats { return build(k.floats[x], k.floats[y]) },
			func(m *reference, lane int) float64 { return run(float(m.floats(x)[lane]), float(m.floats(y)[lane])) })
	}
	c, rounding := float(randomWord(g.Rand)), ir.Rounding(g.IntN(4))
	round := [...]func(float64) float64{ir.ToEven: math.RoundToEven, ir.Down: math.Floor, ir.Up: math.Ceil, ir.ToZero: math.Trunc}[rounding]
	return pick(g,
		binary(func(x, _ ir.Floats) ir.Floats { return x.Sqrt() }, func(x, _ float64) float64 { return math.Sqrt(x) }),
		binary(func(x, _ ir.Floats) ir.Floats { return x.Round(rounding) }, func(x, _ float64) float64 { return round(x) }),
		set(func(k *kernel) ir.Floats { return k.floats[x].FMA(k.floats[y], k.floats[z]) }, func(m *reference, lane int) float64 {
			return math.FMA(float(m.floats(x)[lane]), float(m.floats(y)[lane]), float(m.floats(z)[lane]))
		}),
		set(func(k *kernel) ir.Floats { return k.ints[x].ToFloats() }, func(m *reference, lane int) float64 { return float64(int64(m.ints(x)[lane])) }),
		set(func(k *kernel) ir.Floats { return k.ints[x].UnsignedToFloats() }, func(m *reference, lane int) float64 { return float64(m.ints(x)[lane]) }),
		binary(ir.Floats.Add, func(x, y float64) float64 { return x + y }),
		binary(ir.Floats.Sub, func(x, y float64) float64 { return x - y }),
		binary(ir.Floats.Mul, func(x, y float64) float64 { return x * y }),
		binary(ir.Floats.Div, func(x, y float64) float64 { return x / y }),
		binary(func(x, y ir.Floats) ir.Floats { return x.Mul(y).Add(x) }, func(x, y float64) float64 { return float64(x*y) + x }),
		set(func(k *kernel) ir.Floats { return k.floats[x].Mul(k.b.Floats(c)) }, func(m *reference, lane int) float64 { return float(m.floats(x)[lane]) * c }),
		set(func(k *kernel) ir.Floats { return k.ints[x].AsFloats() }, func(m *reference, lane int) float64 { return float(m.ints(x)[lane]) }),
		set(func(k *kernel) ir.Floats { return ir.Select(k.masks[z], k.floats[x], k.floats[y]) },
			func(m *reference, lane int) float64 {
				return float(ifElse(m.maskHas(z, lane), m.floats(x)[lane], m.floats(y)[lane]))
			}),
		// The sum hides the sign of a zero, which Min does not promise.
		set(func(k *kernel) ir.Floats { return k.withoutNaN(x).Min(k.withoutNaN(y)).Add(k.b.Floats(0.5)) },
			func(m *reference, lane int) float64 {
				return min(float(m.withoutNaN(x, lane)), float(m.withoutNaN(y, lane))) + 0.5
			}),
	)
}

func (g generator) maskStep() step {
	d, x, y, _ := g.operands()
	within, isWithin := g.mask()
	outside, c := g.IntN(2) == 0, randomWord(g.Rand)
	set := func(build func(*kernel) ir.Mask, run func(m *reference, lane int) bool) step {
		confine := ir.Mask.And
		if outside {
			confine = ir.Mask.AndNot
		}
		return step{
			func(k *kernel) { ir.Set(k.masks[d], confine(within(k), build(k))) },
			func(m *reference) {
				m.setMask(d, func(lane int) bool { return isWithin(m, lane) && run(m, lane) != outside })
			},
		}
	}
	ints := func(build func(x, y ir.Ints) ir.Mask, run func(x, y int64) bool) step {
		return set(func(k *kernel) ir.Mask { return build(k.ints[x], k.ints[y]) },
			func(m *reference, lane int) bool { return run(int64(m.ints(x)[lane]), int64(m.ints(y)[lane])) })
	}
	floats := func(build func(x, y ir.Floats) ir.Mask, run func(x, y float64) bool) step {
		return set(func(k *kernel) ir.Mask { return build(k.floats[x], k.floats[y]) },
			func(m *reference, lane int) bool { return run(float(m.floats(x)[lane]), float(m.floats(y)[lane])) })
	}
	first, has := g.mask()
	masks := func(build func(x, y ir.Mask) ir.Mask, run func(x, y bool) bool) step {
		return set(func(k *kernel) ir.Mask { return build(first(k), k.masks[y]) },
			func(m *reference, lane int) bool { return run(has(m, lane), m.maskHas(y, lane)) })
	}
	return pick(g,
		ints(ir.Ints.Equal, func(x, y int64) bool { return x == y }),
		ints(ir.Ints.Less, func(x, y int64) bool { return x < y }),
		ints(ir.Ints.LessEqual, func(x, y int64) bool { return x <= y }),
		ints(ir.Ints.Below, func(x, y int64) bool { return uint64(x) < uint64(y) }),
		set(func(k *kernel) ir.Mask { return k.ints[x].Below(k.b.Ints(int64(c))) }, func(m *reference, lane int) bool { return m.ints(x)[lane] < c }),
		set(func(k *kernel) ir.Mask { return k.b.Ints(int64(c)).Less(k.ints[x]) }, func(m *reference, lane int) bool { return int64(c) < int64(m.ints(x)[lane]) }),
		floats(ir.Floats.Equal, func(x, y float64) bool { return x == y }),
		floats(ir.Floats.Less, func(x, y float64) bool { return x < y }),
		floats(ir.Floats.LessEqual, func(x, y float64) bool { return x <= y }),
		masks(ir.Mask.And, func(x, y bool) bool { return x && y }),
		masks(ir.Mask.Or, func(x, y bool) bool { return x || y }),
		masks(ir.Mask.AndNot, func(x, y bool) bool { return x && !y }),
		masks(func(x, _ ir.Mask) ir.Mask { return x.Not() }, func(x, _ bool) bool { return !x }),
		set(first, has),
		set(func(k *kernel) ir.Mask { return k.scalars[x].Mask() }, func(m *reference, lane int) bool { return *m.scalar(x)>>lane&1 != 0 }),
	)
}

// mask returns a mask operand, which is sometimes the constant mask of all lanes.
func (g generator) mask() (func(*kernel) ir.Mask, func(m *reference, lane int) bool) {
	if g.IntN(4) == 0 {
		return func(k *kernel) ir.Mask { return k.b.AllLanes() }, func(*reference, int) bool { return true }
	}
	v := g.IntN(g.varCount)
	return func(k *kernel) ir.Mask { return k.masks[v] }, func(m *reference, lane int) bool { return m.maskHas(v, lane) }
}
