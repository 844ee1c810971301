package suite

import (
	"math"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// agrees fails unless a short run of a model has the same bits on every path, and a long one in lanes agrees with theory.
func agrees[M any, P sim.Model[M]](t *testing.T, model M, exact map[string]float64) {
	t.Helper()
	simtest.SameInLanes[M, P](t, sim.Options{Replications: 19, Warmup: 10, Horizon: 60}, sim.Scenario[M]{Model: model})
	o, tolerance := sim.Options{Replications: 32, Warmup: 200, Horizon: 10_000, Seed: 1, Path: sim.Lanes}, 0.05
	if testing.Short() {
		o.Horizon, tolerance = 1000, 0.2
	}
	simtest.Agrees(t, simtest.Run[M, P](t, model, o), tolerance, exact)
}

// manyStates stands for infinity in a birth and death process.
const manyStates = 300

func constantRate(rate float64) func(int) float64 { return func(int) float64 { return rate } }

func beyond(servers int) func(int) float64 {
	return func(n int) float64 { return float64(max(n-servers, 0)) }
}

func upTo(servers int) func(int) float64 {
	return func(n int) float64 { return float64(min(n, servers)) }
}

func TestErlangC(t *testing.T) {
	const rate, servers = 2.0, 3
	queue := simtest.Steady(manyStates, constantRate(rate), upTo(servers))(beyond(servers))
	agrees(t, plainQueue{gap: 1 / rate, desk: process.Resource{Capacity: servers}}, map[string]float64{
		"desk.utilization": rate / servers, "desk.queue": queue, "desk.wait": queue / rate, "stay": queue/rate + 1,
	})
}

func TestErlangA(t *testing.T) {
	const rate, servers, patience = 2.5, 2, 1.5
	mean := simtest.Steady(manyStates, constantRate(rate), func(n int) float64 { return upTo(servers)(n) + beyond(servers)(n)/patience })
	model := station{rates: [2]float64{rate}, service: random.Exponential(1), patience: patience, desk: process.Resource{Capacity: servers}}
	agrees(t, model, map[string]float64{
		"desk.utilization": mean(upTo(servers)) / servers,
		"desk.queue":       mean(beyond(servers)),
		"reneged":          mean(beyond(servers)) / patience / rate,
	})
}

// The service is not exponential, so repeating it after a preemption, or drawing it anew, would give other means.
func TestPrioritiesInMG1(t *testing.T) {
	const low, high, secondMoment = 0.3, 0.4, 4.0 / 3
	model := station{rates: [2]float64{low, high}, service: random.Uniform(0, 2), desk: process.Resource{Capacity: 1}}
	residual := func(rate float64) float64 { return rate * secondMoment / 2 }
	lowWait := residual(low+high) / (1 - high) / (1 - high - low)
	t.Run("without preemption", func(t *testing.T) {
		agrees(t, model, map[string]float64{"stay[0]": 1 + lowWait, "stay[1]": 1 + residual(low+high)/(1-high), "desk.utilization": low + high})
	})
	t.Run("preemptive resume", func(t *testing.T) {
		model.desk.Preemptive = true
		agrees(t, model, map[string]float64{"stay[0]": 1/(1-high) + lowWait, "stay[1]": 1 + residual(high)/(1-high), "desk.utilization": low + high})
	})
}

// Under processor sharing the number of jobs is that of M/M/c, whatever the distribution of their work.
func TestProcessorSharingIsInsensitive(t *testing.T) {
	const load = 0.6
	for _, work := range []random.Distribution{random.Constant(1), random.H2(1, 1.5)} {
		for _, servers := range []int{1, 3} {
			rate := load * float64(servers)
			jobs := simtest.Steady(manyStates, constantRate(rate), upTo(servers))(beyond(0))
			agrees(t, computer{gap: 1 / rate, work: work, cpu: process.SharedServer{Servers: servers}}, map[string]float64{
				"cpu.utilization": load, "cpu.jobs": jobs, "cpu.stay": jobs / rate,
			})
		}
	}
}

func TestBoundedStoreIsMM1K(t *testing.T) {
	const rate, room = 1.25, 3
	model := plainQueue{gap: 1 / rate, buffer: process.Store[float64]{Capacity: room}}
	t.Run("blocking", func(t *testing.T) {
		mean := simtest.Steady(room+2, constantRate(rate), constantRate(1)) // the server and the blocked source hold one each
		busy, blocked := mean(upTo(1)), mean(beyond(room+1))
		agrees(t, model, map[string]float64{
			"served.rate": busy, "buffer.length": mean(beyond(1)) - blocked, "stay": mean(beyond(0)) / busy,
			"buffer.put.queue": blocked, "buffer.put.wait": blocked / busy,
			"buffer.get.queue": 1 - busy, "buffer.get.wait": (1 - busy) / busy,
		})
	})
	t.Run("loss", func(t *testing.T) {
		model.loses = true
		mean := simtest.Steady(room+1, constantRate(rate), constantRate(1))
		agrees(t, model, map[string]float64{"lost": mean(beyond(room)), "buffer.length": mean(beyond(1)), "served.rate": mean(upTo(1))})
	})
}

func TestForkAndJoin(t *testing.T) {
	agrees(t, computer{gap: 2, work: random.Exponential(1), tasks: 4}, map[string]float64{"first": 1.0 / 4, "last": 1 + 1.0/2 + 1.0/3 + 1.0/4})
}

// Four customers arrive at time 0, and need 4 each. They are served during 0-4, 2-6, 2-6 and 8-12.
// The capacity is 1, from time 2 it is 3, from time 3 it is 0, and from time 8 it is 2. A unit counts as there while it is held, so
//
//	from time  0  2  3  4  6  8  12
//	held       1  3  3  2  0  1  0
//	there      1  3  3  2  0  2  2
//	in line    3  1  1  1  1  0  0
func TestMetricsOfAResourceWhoseCapacityChanges(t *testing.T) {
	model := station{
		service: random.Constant(4),
		shifts:  []shift{{1, 4, 2}, {3, 0, 1}, {0, 0, 5}, {2, 0, 1}},
		desk:    process.Resource{Capacity: 1, MaxCapacity: 3},
	}
	for _, c := range []struct {
		warmup, horizon float64
		exact           map[string]float64
	}{
		{0, 14, map[string]float64{"desk.utilization": 16.0 / 24, "desk.queue": 12.0 / 14, "desk.wait": 3, "desk.unfinished": 0}},
		{5, 14, map[string]float64{"desk.utilization": 6.0 / 14, "desk.queue": 3.0 / 9, "desk.wait": 8}},
		{1, 5, map[string]float64{"desk.utilization": 1, "desk.queue": 1.5, "desk.wait": 2, "desk.unfinished": 1, "busyAtEnd": 2, "waitingAtEnd": 1}},
		{6.5, 7, map[string]float64{"desk.utilization": math.NaN(), "desk.queue": 1, "desk.wait": math.NaN()}},
	} {
		r := simtest.SameInLanes(t, sim.Options{Replications: 2, Warmup: c.warmup, Horizon: c.horizon}, sim.Scenario[station]{Model: model})[0]
		for name, want := range c.exact {
			if got := simtest.Metric(t, r, name).Values[0]; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-14 {
				t.Errorf("from %v to %v, %s is %v, want %v", c.warmup, c.horizon, name, got, want)
			}
		}
	}
}
