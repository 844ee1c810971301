package main

import (
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
	"github.com/lockstep/lockstep/sim"
)

func TestMain(m *testing.M) {
	testkernels.Ensure(testkernels.ProcessExamples)
	m.Run()
}

// The breakdowns are the machine repair queue, whatever the parts do. A stage that is much slower than
// the others works whenever its machine does, so it sets the throughput if no work is lost or done twice.
func TestAgainstTheory(t *testing.T) {
	f := factory
	f.Life, f.Repair = 10, 2
	f.setBuffers(10)
	scenarios := sim.Sweep(f, sim.Vary("slowest", func(f *Factory, stage int) { f.Work[stage] = 5 }, 0, 1, 2))
	mean := simtest.Steady(stages, func(down int) float64 { return float64(stages-down) / f.Life }, func(int) float64 { return 1 / f.Repair })
	down := mean(func(down int) float64 { return float64(down) })
	for i, result := range simtest.SameInLanes(t, sim.Options{Replications: 18, Warmup: 100, Horizon: 1500}, scenarios...) {
		simtest.Agrees(t, result, 0.06, map[string]float64{
			"down":                 down,
			"repairer.utilization": mean(func(down int) float64 { return float64(min(down, 1)) }),
			"parts.rate":           (1 - down/stages) / slices.Max(scenarios[i].Model.Work[:]),
		})
	}
}
