package bench

import (
	"fmt"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/stats"
	"github.com/lockstep/lockstep/sim"
)

const (
	load         = 0.9
	customers    = 20_000
	replications = 32
)

func newMMC(servers, customers int) mmc {
	return mmc{gap: 1 / (load * float64(servers)), servers: servers, customers: customers}
}

var simulators = []struct {
	name string
	run  func(mmc, uint64) (float64, int)
}{{"usual", usual}, {"tuned", tuned}}

// BenchmarkSim times whole runs on one core.
func BenchmarkSim(b *testing.B) {
	for _, servers := range []int{1, 10, 100, 1000} {
		model, prefix := newMMC(servers, customers), fmt.Sprintf("model=MM%d/by=", servers)
		for _, baseline := range simulators {
			if baseline.name == "tuned" && servers > 10 {
				continue // it is made for a few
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
		b.Run(prefix+"scalar", func(b *testing.B) {
			benchmarkRun(b, model, sim.Options{Replications: replications, Workers: 1, Path: sim.Scalar})
		})
		for _, isa := range cpufeat.Available() {
			b.Run(prefix+isa.String(), func(b *testing.B) {
				check(b, cpufeat.Use(isa))
				benchmarkRun(b, model, sim.Options{Replications: replications, Workers: 1})
			})
		}
	}
}

func benchmarkRun(b *testing.B, model mmc, o sim.Options) {
	var events int64
	for b.Loop() {
		result, err := sim.Run(b.Context(), model, o)
		check(b, err)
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
			check(b, cpufeat.Use(cpufeat.Available()[0]))
			b.ReportAllocs()
			benchmarkRun(b, newMMC(1, c.customers), sim.Options{Replications: c.replications, Workers: c.workers})
		})
	}
}
