package main

import (
	"math"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
	"github.com/lockstep/lockstep/sim"
)

func TestMain(m *testing.M) {
	testkernels.Ensure(testkernels.ProcessExamples)
	m.Run()
}

// One pump at a tank that never runs dry is an M/G/1 queue.
func TestAgainstPollaczekKhinchine(t *testing.T) {
	s := station
	s.Gap, s.Drive, s.Pumps.Capacity = 8, 1, 1
	service, variance := 40/s.Flow, 40*40/12.0/(s.Flow*s.Flow) // a purchase is uniform from 20 to 60
	load := service / s.Gap
	wait := (variance + service*service) / s.Gap / (2 * (1 - load))
	results := simtest.SameInLanes(t, sim.Options{Replications: 18, Warmup: 100, Horizon: 8000}, sim.Scenario[Station]{Model: s})
	simtest.Agrees(t, results[0], 0.1, map[string]float64{"pumps.utilization": load, "pumps.wait": wait, "stay": wait + service})
}

// An auditedStation also reports what is left in its tank.
type auditedStation struct{ Station }

func (s *auditedStation) Report(_ *sim.Sim, r *sim.Report) { r.Add("left", s.Tank.Level()) }

func TestFuelIsConserved(t *testing.T) {
	options := sim.Options{Replications: 18, Horizon: 2000}
	results := simtest.SameInLanes(t, options, sim.Scenario[Station]{Model: station})
	if simtest.Metric(t, results[0], "tank.get.queue").Mean == 0 {
		t.Error("the tank has never run dry")
	}
	sold, deliveries := simtest.Metric(t, results[0], "sold").Values, simtest.Metric(t, results[0], "deliveries").Values
	for i, left := range simtest.Metric(t, simtest.Run(t, auditedStation{station}, options), "left").Values {
		if supplied := station.Tank.Capacity + deliveries[i]*station.Load; math.Abs(supplied-sold[i]-left) > 1e-6 {
			t.Errorf("replication %d: of %v litres, %v are sold and %v are left", i, supplied, sold[i], left)
		}
	}
}
