package baseline

import (
	"math"
	"testing"

	"github.com/lockstep/lockstep/hold"
)

func TestMarkovBaselinesAgreeWithASortedList(t *testing.T) {
	const operations = 3000
	sorted, _ := ScalarForm("orderedlist")
	for _, c := range []hold.MarkovConfig{
		{Chain: hold.FavorNeither.Chain(), Size: 100},
		{Chain: hold.FavorInsertion.Chain(), Size: 63, Burst: 9, AfterDelete: hold.Constant},
		{Chain: hold.FavorDeletion.Chain(), Size: 64, Direct: true},
		{Chain: hold.Chain{Beta: 1}, Size: 2},
	} {
		want := sorted.newMarkov(c, 1, operations)
		executed := want.run(operations)
		if retired := want.length == 0; retired != (executed < operations) || retired != (c.Alpha > c.Beta) {
			t.Errorf("%+v: %d operations leave %d events", c, executed, want.length)
		}
		for _, b := range []Entry{Container, Tuned} {
			if m := b.newMarkov(c, 1, operations); m.run(operations) != executed || m.sum != want.sum {
				t.Errorf("%s, %+v: wrong checksum or count", b.Title, c)
			}
		}
	}
}

func TestMarkovFollowsItsChain(t *testing.T) {
	const operations = 50_000
	m := Tuned.newMarkov(hold.MarkovConfig{Chain: hold.Chain{Alpha: 0.3, Beta: 0.8}, Size: 100}, 0, operations)
	transitions := map[[2]bool]float64{}
	for range operations {
		before := m.inserting
		m.run(1)
		transitions[[2]bool{before, m.inserting}]++
	}
	for state, want := range map[bool]float64{false: 0.3, true: 0.8} {
		stays, switches := transitions[[2]bool{state, state}], transitions[[2]bool{state, !state}]
		if got := stays / (stays + switches); math.Abs(got-want) > 0.02 {
			t.Errorf("inserting is %t: it stays so with the probability %v, want %v", state, got, want)
		}
	}
}
