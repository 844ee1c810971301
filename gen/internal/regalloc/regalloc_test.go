package regalloc_test

import (
	"testing"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/regalloc"
	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// The random programs of package codegen check that allocated code is correct. These tests check
// that it is efficient, on a machine with four vector registers.

func allocate(body func(b *ir.Builder, words ir.Ref)) *ir.Func {
	machine := regalloc.Machine{
		General: regalloc.Bank{Registers: []int{1, 2, 3, 4}},
		Vector:  regalloc.Bank{Registers: []int{1, 2, 3, 4}},
	}
	f := ir.Build("Test", ir.Target{Width: 4}, func(b *ir.Builder) { body(b, b.Slice("Words", ir.Uint64s, "").First()) })
	regalloc.Coalesce(f, machine)
	regalloc.Allocate(f, machine)
	return f
}

// overhead counts the instructions that only move values: moves, vector constants, and spills and
// reloads of vectors. It ignores those whose weight is below the given one.
func overhead(f *ir.Func, weight float32) (n int) {
	for _, in := range f.Code {
		vector := !f.Kinds[in.Dst].Scalar() || !f.Kinds[in.A].Scalar()
		if in.Weight >= weight && (in.Op == ir.OpMove || vector && (in.Op == ir.OpConst || in.Field == f.Frame.State)) {
			n++
		}
	}
	return n
}

// useEveryRegister emits code in which four vectors are live at once.
func useEveryRegister(words ir.Ref) {
	w, x, y, z := words.Ints(), words.Plus(4).Ints(), words.Plus(8).Ints(), words.Plus(12).Ints()
	words.Set(w.Add(x).Add(y).Add(z))
}

// loopWeight is the weight of the code in one loop.
const loopWeight = 8

func TestALoopThatFitsHasNoOverhead(t *testing.T) {
	f := allocate(func(b *ir.Builder, words ir.Ref) {
		idle, sum := words.Plus(16).Ints(), ir.Var(b.Ints(0))
		b.RepeatLong(func() ir.Test {
			b.If(words.Plus(1).Int().NonZero(), func() { ir.Set(sum, sum.Add(words.Ints().Xor(b.Ints(7)))) })
			b.Unlikely(words.Plus(2).Int().NonZero(), func() { useEveryRegister(words) })
			b.Poll(1)
			return words.Int().NonZero()
		})
		useEveryRegister(words)
		words.Set(sum.Add(idle))
	})
	if n := overhead(f, loopWeight); n != 0 {
		t.Errorf("the loop has %d instructions that only move values", n)
	}
}

func TestAValueIsStoredOnceForSeveralEvictions(t *testing.T) {
	f := allocate(func(b *ir.Builder, words ir.Ref) {
		x := words.Plus(16).Ints()
		for range 3 {
			b.If(words.Int().NonZero(), func() { useEveryRegister(words) })
		}
		words.Set(x)
	})
	if n := overhead(f, 0); n != 2 {
		t.Errorf("%d instructions only move values, want a store and a load", n)
	}
}

func TestUnlikelyYieldsAndCallsAreShort(t *testing.T) {
	for name, limit := range map[string]int{"yield": 7, "call": 6} {
		length := func(sites int) (n int) {
			f := allocate(func(b *ir.Builder, _ ir.Ref) {
				words := b.Array(16).First()
				r := b.Routine(func() { useEveryRegister(words) })
				rare := map[string]func(){"yield": func() { b.Yield(exit.Full) }, "call": func() { b.Call(r) }}[name]
				n, x, y, z := words.Int(), words.Ints(), words.Plus(4).Ints(), words.Plus(8).Ints()
				for range sites {
					b.Unlikely(n.NonZero(), rare)
				}
				words.Set(x.Add(y).Add(z))
			})
			for _, in := range f.Code {
				if in.Op != ir.OpLabel {
					n++
				}
			}
			return n
		}
		if got := length(4) - length(3); got > limit {
			t.Errorf("one more %s adds %d instructions, want at most %d", name, got, limit)
		}
	}
}
