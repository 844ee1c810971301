package baseline

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// referenceChecksum runs the hold model on a sorted slice, and returns its checksum.
func referenceChecksum(size, holds int, in Increments) (sum uint64) {
	var list []item
	schedule := func(it item) {
		it.time += in.next()
		later := slices.IndexFunc(append(list, item{time: math.Inf(1)}), func(other item) bool { return other.time > it.time })
		list = slices.Insert(list, later, it)
	}
	for id := range uint32(size) {
		schedule(item{id: id})
	}
	for range holds {
		first := list[0]
		sum, list = checksum.Event(sum, first.time, first.id), list[1:]
		schedule(first)
	}
	return sum
}

func TestBaselinesGiveTheReferenceChecksum(t *testing.T) {
	all := []Entry{Container, Tuned}
	for _, queue := range calendar.Names() {
		if scalarForm, ok := ScalarForm(queue); ok {
			scalarForm.Title = queue
			all = append(all, scalarForm)
		}
	}
	if want := 2 + len(calendar.Names()) - 3; len(all) != want {
		t.Fatalf("there are %d baselines, want %d: every queue but batched, heap and scalarheap has a scalar form", len(all), want)
	}
	for _, dist := range []hold.Dist{hold.Exponential, hold.Erlang4, hold.H2} {
		for _, size := range []int{1, 2, 3, 7, 8, 10, 100} {
			want := referenceChecksum(size, 1000, NewIncrements(dist, 1, 2))
			for _, b := range all {
				m := b.New(size, NewIncrements(dist, 1, 2))
				m.Run(300)
				if m.Run(700) != want {
					t.Errorf("%s, %d events, %s: wrong checksum", b.Title, size, dist)
				}
			}
		}
	}
}

// mostlyZero is a source of random bits that makes three exponential variates in four exactly 0.
type mostlyZero struct{ *rand.PCG }

func (s mostlyZero) Uint64() uint64 {
	if x := s.PCG.Uint64(); x>>62 == 0 {
		return x
	}
	return 1 << 40 // ExpFloat64 takes its abscissa from the low 32 bits, and its ziggurat layer from the next 8
}

func TestStableBaselinesKeepTheOrderOfTies(t *testing.T) {
	const size, holds = 13, 2000
	ties := func() Increments { return Increments{hold.Exponential, rand.New(mostlyZero{rand.NewPCG(1, 2)})} }
	want := referenceChecksum(size, holds, ties())
	if Figure1.New(size, ties()).Run(holds) == want {
		t.Fatal("the increments make no ties that an unstable heap gets wrong")
	}
	wrapping := newTunedModel(size, ties()).(*tunedModel)
	wrapping.sequence = sequenceLimit - holds/2
	for name, m := range map[string]Model{"container": newContainerModel(size, ties()), "tuned": newTunedModel(size, ties()), "wrapping": wrapping} {
		if m.Run(holds) != want {
			t.Errorf("%s: wrong checksum", name)
		}
	}
}

func TestIncrements(t *testing.T) {
	const n = 200_000
	for dist, cv := range map[hold.Dist]float64{hold.Exponential: 1, hold.Erlang4: 0.5, hold.H2: 2, hold.Uniform: 0.577, hold.Biased: 0.0577, hold.Bimodal: 2.857, hold.Triangular: 0.354} {
		in, sum, squares := NewIncrements(dist, 1, 0), 0.0, 0.0
		for range n {
			x := in.next()
			sum, squares = sum+x, squares+x*x
		}
		if mean, deviation := sum/n, math.Sqrt(squares/n-sum*sum/n/n); math.Abs(mean-1) > 0.02 || math.Abs(deviation/cv-1) > 0.03 {
			t.Errorf("%s: mean %v and deviation %v, want 1 and %v", dist, mean, deviation, cv)
		}
	}
}
