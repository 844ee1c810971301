package bench

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/lockstep/lockstep/bench/zoo"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/sim"
)

var zooWidths = []int{8, 16, 32, 64}

// BenchmarkZoo times whole runs of each model of package zoo on one core. With -short they have
// a quarter of the replications, at the first width only.
func BenchmarkZoo(b *testing.B) {
	for _, m := range zoo.Models {
		o, widths, prefix := sim.Options{Replications: m.Replications, Workers: 1}, zooWidths, "model="+m.Name+"/by="
		if testing.Short() {
			o.Replications, widths = o.Replications/4, widths[:1]
		}
		b.Run(prefix+"usual", func(b *testing.B) {
			var events int64
			for b.Loop() {
				events = 0
				for replication := range o.Replications {
					events += m.Usual(replication, func(string, float64) {})
				}
			}
			report(b, "ns/event", int(events))
		})
		benchmarkScalarAndDefault(b, prefix, m.Run, o)
		o.Path = sim.Lanes
		for _, isa := range cpufeat.Available() {
			for _, width := range widths {
				if width > o.Replications {
					break // the extra lanes would stay empty
				}
				o.Width = width
				b.Run(fmt.Sprintf("%s%s/width=%d", prefix, isa, width), func(b *testing.B) { benchmarkRun(b, isa, m.Run, o) })
			}
		}
	}
}

// BenchmarkProcesses times the zoo's models that also exist as processes, in both forms. The forms do
// the same work in different numbers of events, so the unit is a replication.
func BenchmarkProcesses(b *testing.B) {
	check(b, cpufeat.Use(cpufeat.Available()[0]))
	for _, m := range zoo.Rewrites {
		for _, path := range []sim.Path{"", sim.Scalar} {
			o := sim.Options{Replications: m.Replications, Workers: 1, Path: path}
			if testing.Short() || path == sim.Scalar {
				o.Replications /= 8
			}
			time := func(form string, run runFunc) {
				b.Run(fmt.Sprintf("model=%s/by=%s/form=%s", m.Name, cmp.Or(string(path), "default"), form), func(b *testing.B) {
					for b.Loop() {
						_, err := run(o)
						check(b, err)
					}
					report(b, "ns/replication", o.Replications)
				})
			}
			time("events", m.Run)
			time("processes", m.AsProcesses)
		}
	}
}
