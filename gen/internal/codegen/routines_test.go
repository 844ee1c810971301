package codegen_test

import "github.com/lockstep/lockstep/gen/internal/ir"

// This file makes the routines and calls of the random programs that program_test.go describes.

// A routine of a random program works on the program's variables. It also has an
// argument and a result, which are live only around its calls.
type routine struct {
	body      step
	sum, mask int // the variables that make the result from the argument
}

// A callee is a routine in the kernel that is being built.
type callee struct {
	ir.Routine
	argument, result ir.Ints
}

// withRoutines returns a generator whose steps may call n new routines, each of which may call
// those before it.
func (g generator) withRoutines(n int) generator {
	for range n {
		g.routines = append(g.routines, routine{g.randomSequence(1+g.IntN(12), 2), g.IntN(g.varCount), g.IntN(g.varCount)})
	}
	return g
}

func (k *kernel) declare(routines []routine) {
	for range routines {
		k.callees = append(k.callees, callee{k.b.NewRoutine(), ir.Like(k.ints[0]), ir.Like(k.ints[0])})
	}
}

func (k *kernel) define(routines []routine) {
	for i, r := range routines {
		c := k.callees[i]
		k.b.Define(c.Routine, func() {
			r.body.build(k)
			ir.Set(c.result, c.argument.AddMasked(k.masks[r.mask], k.ints[r.sum]))
		})
	}
}

func (g generator) callStep() step {
	if len(g.routines) == 0 {
		return sequence(nil)
	}
	d, x, y, _ := g.operands()
	i := g.IntN(len(g.routines))
	r := g.routines[i]
	return step{func(k *kernel) {
		c, kept := k.callees[i], k.ints[y].Shl(1)
		ir.Set(c.argument, k.ints[x])
		k.b.Call(c.Routine)
		ir.Set(k.ints[d], c.result.Xor(kept))
	}, func(m *reference) {
		argument, kept := [maxWidth]uint64{}, [maxWidth]uint64{}
		copy(argument[:], m.ints(x))
		copy(kept[:], m.ints(y))
		r.body.run(m)
		if !m.exited {
			setLanes(m.ints(d), func(lane int) uint64 {
				return (argument[lane] + ifElse(m.maskHas(r.mask, lane), m.ints(r.sum)[lane], 0)) ^ kept[lane]<<1
			})
		}
	}}
}

// earlyExitStep returns a step that occasionally jumps to the end of the program, as a panic does.
func (g generator) earlyExitStep() step {
	x, y, _, _ := g.operands()
	const lowBits, pattern = 15, 5
	return step{func(k *kernel) {
		k.b.Unlikely(k.scalars[x].And(k.b.Int(lowBits)).Is(ir.Eq, k.b.Int(pattern)), func() {
			ir.Set(k.ints[y], k.b.Iota())
			k.b.Goto(k.end)
		})
	}, func(m *reference) {
		m.exited = *m.scalar(x)&lowBits == pattern
		if m.exited {
			setLanes(m.ints(y), func(lane int) uint64 { return uint64(lane) })
		}
	}}
}
