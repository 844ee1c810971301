package bench

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim"
)

const (
	utilization  = 0.9
	customers    = 20_000
	replications = 32
)

// newMMC returns an M/M/c queue whose servers are busy for the share utilization of the time.
func newMMC(servers, customers int) mmc {
	return mmc{gap: 1 / (utilization * float64(servers)), servers: servers, customers: customers}
}

// simulators are the baselines of the model mmc. Each returns the mean sojourn and the number of events.
var simulators = []struct {
	name string
	run  func(mmc, uint64) (float64, int)
}{{"usual", usual}, {"tuned", tuned}}

// BenchmarkSim times whole runs of M/M/c queues on one core, on each [sim.Path] and by the baselines.
func BenchmarkSim(b *testing.B) {
	for _, servers := range []int{1, 10, 100, 1000} {
		model, prefix := newMMC(servers, customers), fmt.Sprintf("model=MM%d/by=", servers)
		for _, baseline := range simulators {
			if baseline.name == "tuned" && servers > 10 {
				continue // its time for an event grows with the number of servers
			}
			b.Run(prefix+baseline.name, func(b *testing.B) {
				total := 0
				for b.Loop() {
					total = 0
					for replication := range uint64(replications) {
						_, events := baseline.run(model, replication)
						total += events
					}
				}
				report(b, "ns/event", total)
			})
		}
		run, o := runFuncOf(b, model), sim.Options{Replications: replications, Workers: 1}
		benchmarkScalarAndDefault(b, prefix, run, o)
		o.Path = sim.Lanes
		for _, isa := range cpufeat.Available() {
			b.Run(prefix+isa.String(), func(b *testing.B) { benchmarkRun(b, isa, run, o) })
		}
	}
}

// A runFunc runs a particular model with the given options.
type runFunc func(sim.Options) (*sim.Result, error)

func runFuncOf(b *testing.B, model mmc) runFunc {
	return func(o sim.Options) (*sim.Result, error) { return sim.Run(b.Context(), model, o) }
}

// benchmarkScalarAndDefault times the scalar path, and the default path, which a run takes if Options.Path is empty.
func benchmarkScalarAndDefault(b *testing.B, prefix string, run runFunc, o sim.Options) {
	for _, path := range []sim.Path{sim.Scalar, ""} {
		o.Path = path
		b.Run(prefix+cmp.Or(string(path), "default"), func(b *testing.B) { benchmarkRun(b, cpufeat.Available()[0], run, o) })
	}
}

// benchmarkRun times a run with isa active. It fails if o asks for lanes and the model does not run in them.
func benchmarkRun(b *testing.B, isa cpufeat.ISA, run runFunc, o sim.Options) {
	check(b, cpufeat.Use(isa))
	var events int64
	for b.Loop() {
		result, err := run(o)
		check(b, err)
		if o.Path == sim.Lanes && layout.Unifiable && result.Path != sim.Lanes {
			b.Fatal("the model did not run in lanes; run go generate")
		}
		events = result.Events
	}
	report(b, "ns/event", int(events))
}

func TestBaselinesSimulateTheSameQueue(t *testing.T) {
	for servers, want := range map[int]float64{1: 10, 10: 1.66873} {
		for _, baseline := range simulators {
			var sojourn stats.Moments
			for replication := range uint64(10) {
				mean, _ := baseline.run(newMMC(servers, customers), replication)
				sojourn.Add(mean)
			}
			if e := (sim.Estimate{Mean: sojourn.Mean(), HalfWidth: sojourn.HalfWidth(0.99), N: sojourn.N}); !e.Covers(want) || e.HalfWidth > want/3 {
				t.Errorf("%s with %d servers: the sojourn is %v, want %v", baseline.name, servers, e, want)
			}
		}
	}
}

// BenchmarkScaling changes one thing at a time about the run of M/M/1 in lanes.
func BenchmarkScaling(b *testing.B) {
	for _, c := range []struct{ workers, customers, replications int }{
		{1, customers, 128}, {2, customers, 128}, {1, 10 * customers, 128}, {1, 10, 100_000}, {1, customers, 1},
	} {
		b.Run(fmt.Sprintf("workers=%d/customers=%d/replications=%d", c.workers, c.customers, c.replications), func(b *testing.B) {
			b.ReportAllocs()
			o := sim.Options{Replications: c.replications, Workers: c.workers, Path: sim.Lanes}
			benchmarkRun(b, cpufeat.Available()[0], runFuncOf(b, newMMC(1, c.customers)), o)
		})
	}
}
