package cqn

import (
	"fmt"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/parallel"
)

// paperNetwork returns the paper's network with the given number of switches.
func paperNetwork(switches int) Network {
	return Network{Switches: switches, Servers: 128/switches - 1, Jobs: 1024, Service: 10, Seed: 1, Precompute: true}
}

// BenchmarkSerial times the paper's networks on one core, building included.
func BenchmarkSerial(b *testing.B) {
	const horizon = 100_000
	for _, switches := range []int{16, 32, 64} {
		n := paperNetwork(switches)
		timed := func(name string, run func() int64) {
			b.Run(fmt.Sprintf("switches=%d/simulator=%s", switches, name), func(b *testing.B) {
				var messages int64
				for b.Loop() {
					messages += run()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(messages), "ns/message")
			})
		}
		timed("gel", func() int64 {
			r, err := n.Run(b.Context(), parallel.Options{Horizon: horizon, Protocol: parallel.EventList})
			testkit.Must(b, err)
			return r.Messages
		})
		timed("plain", func() int64 { return runPlain(n, horizon, false) })
		timed("tuned", func() int64 { return runPlain(n, horizon, true) })
	}
}
