package bench

import (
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
