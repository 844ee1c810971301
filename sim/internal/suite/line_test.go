package suite

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestLinesAgainstSlices(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		var (
			line           sim.Line[int]
			urgent         sim.PriorityLine[int]
			inLine, byRank []int
		)
		priority := func(x int) int { return x * 7 % 5 }
		for x, op := range rapid.SliceOfN(rapid.IntRange(0, 99), 60, 300).Draw(t, "ops") {
			if op%3 != 2 || len(inLine) == 0 {
				line.Push(x)
				urgent.Push(float64(priority(x)), x)
				inLine, byRank = append(inLine, x), append(byRank, x)
				slices.SortStableFunc(byRank, func(a, b int) int { return cmp.Compare(priority(b), priority(a)) })
				continue
			}
			i := op % len(inLine) * (op % 2)
			first, removed := urgent.At(0), urgent.Remove(i)
			if got := line.Remove(i); got != inLine[i] || first != byRank[0] {
				t.Fatalf("got %d at %d of %v, and %d first of %v", got, i, inLine, first, byRank)
			}
			inLine, byRank = slices.Delete(inLine, i, i+1), slices.DeleteFunc(byRank, func(x int) bool { return x == removed })
		}
		for i := range inLine {
			if a, b := line.Pop(), urgent.Pop(); a != inLine[i] || b != byRank[i] {
				t.Fatalf("got %d and %d, want %d and %d", a, b, inLine[i], byRank[i])
			}
		}
		testkit.Panics(t, "empty", func() { urgent.Pop() })
		testkit.Panics(t, "no place 0", func() { line.At(0) })
		testkit.Panics(t, "NaN", func() { urgent.Push(math.NaN(), 0) })
	})
}

func TestALineWorksAtBothEnds(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		var (
			line sim.Line[int]
			want []int
		)
		for x, op := range rapid.SliceOfN(rapid.IntRange(0, 6), 60, 300).Draw(t, "ops") {
			switch last := len(want) - 1; {
			case op < 2 || last < 0:
				line.PushFront(x)
				want = slices.Insert(want, 0, x)
			case op < 4:
				line.Push(x)
				want = append(want, x)
			case op == 4:
				line.Set(x%len(want), -x)
				want[x%len(want)] = -x
			default:
				if got := line.PopBack(); got != want[last] {
					t.Fatalf("got %d last of %v", got, want)
				}
				want = want[:last]
			}
		}
		for _, x := range want {
			if got := line.Pop(); got != x {
				t.Fatalf("got %d, want %d of %v", got, x, want)
			}
		}
		testkit.Panics(t, "empty", func() { line.PopBack() })
		testkit.Panics(t, "no place 0", func() { line.Set(0, 1) })
	})
}

func TestResource(t *testing.T) {
	t.Parallel()
	r := sim.Resource[string]{Servers: 2}
	var served []string
	serve := func(s *sim.Sim) {
		for name, ok := r.Serve(s); ok; name, ok = r.Serve(s) {
			served = append(served, name)
			s.Schedule(1, departure, 0)
		}
	}
	simtest.Run(t, script{
		start: func(_ *script, s *sim.Sim) {
			testkit.Panics(t, "no busy server", func() { r.Release(s) })
			for i, priority := range []float64{0, -1, 0, 2, 2, 0} {
				r.JoinWithPriority(s, string(rune('a'+i)), priority)
			}
			r.Join(s, "g")
			serve(s)
			if r.Leave(s, "d") || !r.Leave(s, "c") || r.Busy() != 2 || r.Waiting() != 4 {
				t.Errorf("%d are served and %d wait", r.Busy(), r.Waiting())
			}
		},
		handle: func(_ *script, s *sim.Sim, _ sim.Event) { r.Release(s); serve(s) },
	}, sim.Options{Replications: 1})
	if r.LastWait() != 2 {
		t.Errorf("the last waited %v, want 2", r.LastWait())
	}
	if want := []string{"d", "e", "a", "f", "g", "b"}; !slices.Equal(served, want) {
		t.Errorf("the order is %v, want %v", served, want)
	}
}
