package main

import (
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
	"github.com/lockstep/lockstep/sim"
)

func TestMain(m *testing.M) {
	testkernels.Ensure(testkernels.Impatient)
	m.Run()
}

func TestAgainstErlangA(t *testing.T) {
	// The second scenario has more pending events than fit in the sorted array of the event list.
	swamped := Centre{Gap: 0.1, Talk: 3, Patience: 5, Agents: sim.Resource[int]{Servers: 12}}
	scenarios := []sim.Scenario[Centre]{{Name: "usual", Model: centre}, {Name: "swamped", Model: swamped}}
	for i, result := range simtest.SameInLanes(t, sim.Options{Replications: 18, Warmup: 50, Horizon: 400}, scenarios...) {
		c := scenarios[i].Model
		busy := func(n int) float64 { return float64(min(n, c.Agents.Servers)) }
		waiting := func(n int) float64 { return float64(n) - busy(n) }
		mean := simtest.Steady(300, func(int) float64 { return 1 / c.Gap }, func(n int) float64 { return busy(n)/c.Talk + waiting(n)/c.Patience })
		simtest.Agrees(t, result, 0.15, map[string]float64{"agents.queue": mean(waiting), "lost": mean(waiting) / c.Patience * c.Gap})
	}
}
