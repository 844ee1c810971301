package main

import (
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
	"github.com/lockstep/lockstep/sim"
)

func TestMain(m *testing.M) {
	testkernels.Ensure(testkernels.Inventory)
	m.Run()
}

func TestCommonNumbersSharpenDifferences(t *testing.T) {
	o := sim.Options{Horizon: 24, Replications: 20}
	halfWidth := func(results sim.Results) float64 {
		difference, err := results[1].Minus(results[0], "cost")
		if err != nil {
			t.Fatal(err)
		}
		return difference.HalfWidth
	}
	common := halfWidth(simtest.SameInLanes(t, o, policies...))
	o.Independent = true
	if independent := halfWidth(simtest.SameInLanes(t, o, policies[:2]...)); !(common < independent/2) {
		t.Errorf("the half-width is %v with common numbers and %v without", common, independent)
	}
}
