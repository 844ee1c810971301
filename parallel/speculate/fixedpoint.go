package speculate

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/random"
)

const (
	sampleSize    = 256    // the number of vectors that represent the distribution of Vᵏ
	measuredSteps = 1024   // the steps over which E[max V] is averaged, after convergence
	maxSteps      = 25_000 // enough for a success ratio of 0.999
	tolerance     = 1e-6   // the allowed distance from the fixed point, as a fraction of the work
)

// A FixedPoint is the result of equation 10 in the package's documentation.
//
// Apart from a shift that all processors share, Vᵏ is W₀ + r·W₁ + … + rᵏ·Wₖ, where the Wᵢ are
// independent draws of a row of the trace. So its distribution converges for every r below 1, the
// more slowly the nearer r is to 1. At 1 it is a random walk, which spreads or drifts for ever
// unless all the trace's numbers are equal, while E[max Vᵏ] creeps down to [Analysis.Floor].
type FixedPoint struct {
	// Converged reports whether the distribution came within a millionth of the work of
	// its fixed point in 25,000 steps. It does for every success ratio up to 0.999.
	Converged bool
	// Steps is the number of steps that convergence took, or 0 without convergence.
	Steps int
	// MaxV is E[max V], and StdErr the standard error that sampling leaves in it. Without
	// convergence both are NaN, unless one processor is the busiest in every iteration:
	// then E[max Vᵏ] is exactly E[max W] at every step.
	MaxV, StdErr float64
}

// solve returns the fixed point for success ratio r. Its E[max V] is known to lie between floor and
// maxW.
func solve(work [][]float64, r, floor, maxW float64) FixedPoint {
	var f FixedPoint
	f.Steps, f.Converged = stepsToConverge(work, r)
	switch {
	case floor == maxW:
		f.MaxV = maxW
	case !f.Converged:
		f.MaxV, f.StdErr = math.NaN(), math.NaN()
	default:
		saved := estimateSaving(work, r, f.Steps)
		f.MaxV, f.StdErr = min(max(maxW-saved.Mean(), floor), maxW), saved.StdErr()
	}
	return f
}

// stepsToConverge returns the number of steps k after which the terms that Vᵏ still lacks have a
// total weight, rᵏ⁺¹ + rᵏ⁺² + …, within the tolerance. ok is false if that takes more than
// maxSteps.
//
// Comparing the samples of two steps would not work. A random walk soon changes less in a step than
// two samples differ by chance, and would seem to have converged.
func stepsToConverge(work [][]float64, r float64) (steps int, ok bool) {
	if isUniform(work) {
		return 0, true
	}
	for tail := r / (1 - r); tail > tolerance; tail *= r {
		steps++
		if steps > maxSteps {
			return 0, false
		}
	}
	return steps, true
}

// estimateSaving estimates E[max W] - E[max V], after the given number of steps to converge. That
// difference is far less noisy than E[max V] itself, because the noise of drawing heavy rows
// cancels.
func estimateSaving(work [][]float64, r float64, steps int) stats.Moments {
	s := newSample(work, r)
	for range steps {
		s.step()
	}
	clear(s.saved[:])
	for range measuredSteps {
		s.step()
	}
	var m stats.Moments
	for _, saved := range s.saved {
		m.Add(float64(saved / measuredSteps))
	}
	return m
}

// A sample represents the joint distribution of Vᵏ by vectors that are equally likely.
type sample struct {
	work    [][]float64
	r       float64
	stream  random.Stream
	vectors [][]float64
	// saved sums max W + r·max Vᵏ - max(W + r·Vᵏ) for each vector. By equation 10, a term's
	// mean is E[max W] - E[max Vᵏ⁺¹]. The shift that the vectors share drops out of it, so
	// the sums are independent, and their spread gives the standard error.
	saved [sampleSize]float64
}

// newSample returns V⁰.
func newSample(work [][]float64, r float64) *sample {
	s := &sample{work: work, r: r, stream: random.NewStream(1, 0, 0)}
	for range sampleSize {
		s.vectors = append(s.vectors, slices.Clone(s.draw()))
	}
	return s
}

// draw returns a random row of the trace, which is a draw of W.
func (s *sample) draw() []float64 {
	i, _ := bits.Mul64(s.stream.Uint64(), uint64(len(s.work)))
	return s.work[i]
}

// step applies equation 10 once to each vector.
func (s *sample) step() {
	shift := float64(s.r * meanMax(s.vectors))
	for i, v := range s.vectors {
		w := s.draw()
		upperBound := slices.Max(w) + float64(s.r*slices.Max(v)) - shift
		for j := range v {
			v[j] = w[j] + float64(s.r*v[j]) - shift
		}
		s.saved[i] += upperBound - slices.Max(v)
	}
}
