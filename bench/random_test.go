//go:build testkernels

package bench

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

// BenchmarkExponential times an exponential variate from math/rand/v2, from one stream, from a
// vector of streams, and from unified code that draws one or many variates in a call.
func BenchmarkExponential(b *testing.B) {
	out := make([]float64, defaultWidth)
	// run times the function fill, which draws perLane variates for each element of out.
	run := func(source, isa string, width, perLane int, setUp func(*testing.B) (fill func())) {
		b.Run(fmt.Sprintf("source=%s/width=%d/isa=%s", source, width, isa), func(b *testing.B) {
			fill := setUp(b)
			for b.Loop() {
				fill()
			}
			report(b, "ns/variate", perLane*len(out))
		})
	}
	run("math_rand", "scalar", 1, 1, func(*testing.B) func() {
		r := rand.New(rand.NewPCG(seed, 0))
		return func() {
			for i := range out {
				out[i] = r.ExpFloat64()
			}
		}
	})
	run("stream", "scalar", 1, 1, func(*testing.B) func() {
		s := random.NewStream(seed, 0, 0)
		return func() {
			for i := range out {
				out[i] = s.Exponential(1)
			}
		}
	})
	for _, isa := range cpufeat.Available() {
		run("streams", isa.String(), len(out), 1, func(b *testing.B) func() {
			check(b, cpufeat.Use(isa))
			s, err := random.NewStreams(len(out), seed, 0, 0)
			check(b, err)
			all := lanes.All(len(out))
			return func() { s.Exponential(all, 1, out) }
		})
		run("unified", isa.String(), len(out), 1, func(b *testing.B) func() {
			s, all := newSources(b, isa), lanes.All(len(out))
			return func() { s.draw(all, out) }
		})
		const inLoop = 100
		run("unified_loop", isa.String(), len(out), inLoop, func(b *testing.B) func() {
			s, all := newSources(b, isa), lanes.All(len(out))
			return func() { s.sum(all, inLoop, out) }
		})
	}
}

// newSources makes isa active, and returns a vector of sources with a stream for each lane.
func newSources(b *testing.B, isa cpufeat.ISA) *sourceLanes {
	check(b, cpufeat.Use(isa))
	s := newSourceLanes(defaultWidth)
	for lane := range defaultWidth {
		s.SetLane(lane, source{random.NewStream(seed, uint64(lane), 0)})
	}
	return s
}
