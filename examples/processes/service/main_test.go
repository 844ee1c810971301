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

func TestWithoutTimeoutsItIsProcessorSharing(t *testing.T) {
	s := service
	s.Gap, s.Timeout = 0.2, math.Inf(1)
	load := s.Work / s.Gap
	results := simtest.SameInLanes(t, sim.Options{Replications: 18, Warmup: 10, Horizon: 200}, sim.Scenario[Service]{Model: s})
	simtest.Agrees(t, results[0], 0.1, map[string]float64{"cpu.utilization": load, "cpu.jobs": load / (1 - load), "latency": s.Work / (1 - load)})
}

// With a processor for every call, calls time out independently of each other.
func TestRetriesAgainstTheory(t *testing.T) {
	s := service
	s.Timeout, s.Retries, s.CPU.Servers = 0.05, 2, 1000
	late := math.Exp(-s.Timeout / s.Work)
	offered := (1 + late + late*late) * s.Work / s.Gap
	results := simtest.SameInLanes(t, sim.Options{Replications: 18, Warmup: 10, Horizon: 60}, withAndWithoutCancel(s)...)
	simtest.Agrees(t, results[0], 0.1, map[string]float64{"failed": late * late * late, "cpu.jobs": offered * (1 - late)})
	simtest.Agrees(t, results[1], 0.1, map[string]float64{"failed": late * late * late, "cpu.jobs": offered})
}

func TestAbandonedCallsOverloadTheServer(t *testing.T) {
	results := simtest.SameInLanes(t, sim.Options{Replications: 18, Horizon: 60}, withAndWithoutCancel(service)...)
	if with, without := simtest.Metric(t, results[0], "failed"), simtest.Metric(t, results[1], "failed"); !(without.Mean > 10*with.Mean) {
		t.Errorf("with cancelling, %v; without, %v", with, without)
	}
}
