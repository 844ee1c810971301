package main

import (
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
	"github.com/lockstep/lockstep/sim"
)

func TestMain(m *testing.M) {
	testkernels.Ensure(testkernels.ProcessExamples)
	m.Run()
}

func TestAgainstErlangA(t *testing.T) {
	// The second scenario has more timers than fit in the sorted array of the event list.
	swamped := bank
	swamped.Gap, swamped.Tellers.Capacity = 0.125, 30
	scenarios := []sim.Scenario[Bank]{{Name: "usual", Model: bank}, {Name: "swamped", Model: swamped}}
	for i, result := range simtest.SameInLanes(t, sim.Options{Replications: 18, Warmup: 50, Horizon: bank.Closing}, scenarios...) {
		b := scenarios[i].Model
		busy := func(n int) float64 { return float64(min(n, b.Tellers.Capacity)) }
		waiting := func(n int) float64 { return float64(n) - busy(n) }
		mean := simtest.Steady(300, func(int) float64 { return 1 / b.Gap }, func(n int) float64 { return busy(n)/b.Service + waiting(n)/b.Patience })
		simtest.Agrees(t, result, 0.2, map[string]float64{
			"tellers.utilization": mean(busy) / float64(b.Tellers.Capacity),
			"tellers.queue":       mean(waiting),
			"reneged":             mean(waiting) / b.Patience * b.Gap,
		})
	}
}
