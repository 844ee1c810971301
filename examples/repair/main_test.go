package main

import (
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
	"github.com/lockstep/lockstep/sim"
)

func TestMain(m *testing.M) {
	testkernels.Ensure(testkernels.Repair)
	m.Run()
}

func TestAgainstTheory(t *testing.T) {
	// The second scenario has more pending events than fit in the sorted array of the event list.
	factory := Shop{Machines: make([]Machine, 200), Life: 200, Repair: 4, Mechanics: sim.Resource[int]{Servers: 5}}
	scenarios := []sim.Scenario[Shop]{{Name: "shop", Model: shop}, {Name: "factory", Model: factory}}
	for i, result := range simtest.SameInLanes(t, sim.Options{Replications: 20, Warmup: 200, Horizon: 2000, Antithetic: true}, scenarios...) {
		m := scenarios[i].Model
		working := func(down int) float64 { return float64(len(m.Machines) - down) }
		busy := func(down int) float64 { return float64(min(down, m.Mechanics.Servers)) }
		mean := simtest.Steady(len(m.Machines), func(n int) float64 { return working(n) / m.Life }, func(n int) float64 { return busy(n) / m.Repair })
		simtest.Agrees(t, result, 0.08, map[string]float64{
			"working":               mean(working),
			"mechanics.utilization": mean(busy) / float64(m.Mechanics.Servers),
			"downtime":              (working(0) - mean(working)) / (mean(working) / m.Life),
		})
	}
}
