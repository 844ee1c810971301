package hypercube

import (
	"fmt"
	"runtime/debug"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// BenchmarkRoute times whole runs. Each starts with no memory kept from the last, as a
// command would.
func BenchmarkRoute(b *testing.B) {
	for _, traffic := range []Traffic{Random, BitReversal} {
		n := Network{Dim: 20, Traffic: traffic, Seed: 1}
		sorting := func(workers int) func(Network) Result {
			return func(n Network) Result {
				r, err := n.Run(b.Context(), Options{Workers: workers})
				testkit.Must(b, err)
				return r
			}
		}
		timed := func(name string, run func(Network) Result) {
			b.Run(fmt.Sprintf("traffic=%s/simulator=%s", traffic, name), func(b *testing.B) {
				var moves int64
				for b.Loop() {
					b.StopTimer()
					debug.FreeOSMemory()
					b.StartTimer()
					moves += run(n).Moves
				}
				b.ReportMetric(float64(moves)/1e6/b.Elapsed().Seconds(), "Mmoves/s")
			})
		}
		timed("sorting", sorting(0))
		timed("sorting-one-core", sorting(1))
		timed("claims", byClaims)
		timed("lines", byLines)
	}
}
