package regalloc

import (
	"testing"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Two spilled variables with one value may share a register, until unlikely code could
// part them. Random programs leave too few registers free to come to that.
func TestUnlikelyCodeReloadsARegisterFromOneSlot(t *testing.T) {
	f := ir.Build("Twins", ir.Target{Width: 4, Preempted: true}, func(b *ir.Builder) {
		words := b.Slice("Words", ir.Uint64s, "").First()
		first := ir.Var(words.Ints())
		second := ir.Var(first)
		b.Unlikely(words.Int().NonZero(), func() { ir.Set(first, b.Ints(9)) })
		words.Set(first.Sub(second))

		// This loop needs every register, so both are spilled.
		b.Repeat(func() ir.Test {
			x, y, z := words.Ints(), words.Plus(4).Ints(), words.Plus(8).Ints()
			words.Set(x.Add(y).Add(z).Add(x))
			return words.Int().NonZero()
		})
		words.Set(first.Add(second))
	})
	registers, err := Allocate(f, Machine{General: []int{1, 2, 3}, Vector: []int{1, 2, 3}})
	if err != nil {
		t.Fatal(err)
	}

	// The unlikely code ends the kernel, with its reloads and then the jump back.
	reloaded := map[int]bool{}
	for i := len(f.Code) - 2; f.Code[i].Op == ir.OpLoad; i-- {
		if register := registers[f.Code[i].Dst]; reloaded[register] {
			t.Errorf("register %d is loaded from two slots", register)
		} else {
			reloaded[register] = true
		}
	}
	if len(reloaded) == 0 {
		t.Error("no value stays in its register across the unlikely code")
	}
}
