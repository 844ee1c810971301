package cfg_test

import (
	"slices"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/cfg"
	"github.com/lockstep/lockstep/gen/internal/ir"
)

// liveAtCalls returns how many vectors are live before each call, in the order of the code.
func liveAtCalls(body func(b *ir.Builder, words ir.Ref)) (counts []int) {
	g := cfg.RenumberAndBuild(ir.Build("Calls", ir.Target{Width: 4}, func(b *ir.Builder) { body(b, b.Array(16).First()) }))
	for _, b := range g.Blocks {
		for i, live := range g.Backward(b) {
			if b.Callee != nil && i == b.End-2 {
				counts = append(counts, len(slices.Collect(live.All())))
			}
		}
	}
	return counts
}

func TestLivenessDoesNotLeakBetweenCalls(t *testing.T) {
	got := liveAtCalls(func(b *ir.Builder, words ir.Ref) {
		argument, result := ir.Like(b.Ints(0)), ir.Like(b.Ints(0))
		double := b.Routine(func() { ir.Set(result, argument.Add(argument)) })

		ir.Set(argument, words.Ints())
		b.Call(double)
		kept := result.Shl(1)
		ir.Set(argument, words.Plus(4).Ints())
		b.Call(double)
		words.Set(kept.Add(result))
	})
	if want := []int{1, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v live variables, want %v: the argument, and then also the one that is kept", got, want)
	}
}

func TestAResultThatIsSometimesSetStaysLive(t *testing.T) {
	got := liveAtCalls(func(b *ir.Builder, words ir.Ref) {
		result := ir.Like(b.Ints(0))
		inner := b.Routine(func() { b.If(words.Int().NonZero(), func() { ir.Set(result, b.Iota()) }) })
		outer := b.Routine(func() { b.Call(inner) })

		words.Set(b.Iota())
		b.Call(outer)
		ir.Set(result, words.Ints())
		b.Call(outer)
		words.Set(result)
	})
	if want := []int{0, 1, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v live variables, want %v", got, want)
	}
}
