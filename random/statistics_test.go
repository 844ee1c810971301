package random_test

import (
	"fmt"
	"math"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lockstep/lockstep/random"
)

// The seeds are fixed, so these tests always give the same answer. A truly random source would fail each bound
// about once in 100,000 times.
const (
	significance = 1e-5
	sigmas       = 4.5
)

// checkUniform runs a two-sided chi-squared test that all cells of counts are equally likely.
func checkUniform(t *testing.T, name string, counts []float64) {
	t.Helper()
	expected, chi2 := stat.Mean(counts, nil), 0.0
	for _, n := range counts {
		chi2 += (n - expected) * (n - expected) / expected
	}
	if p := (distuv.ChiSquared{K: float64(len(counts) - 1)}).CDF(chi2); p < significance || p > 1-significance {
		t.Errorf("%s: chi-squared is %.0f over %d cells", name, chi2, len(counts))
	}
}

func TestDistributions(t *testing.T) {
	t.Parallel()
	n, cells := testSize(50_000, 4000), testSize(200, 40)
	for i, v := range variates {
		s, xs, counts := random.NewStream(1, 0, uint64(i)), make([]float64, n), make([]float64, cells)
		jitter := random.NewStream(2, 0, uint64(i))
		for j := range xs {
			xs[j] = v.scalar(&s)
			// For a discrete variate, a uniform point within the distribution function's jump is uniform
			// overall.
			below, upTo := v.bounds(xs[j])
			counts[min(int((below+(upTo-below)*jitter.Float64())*float64(cells)), cells-1)]++
		}
		checkUniform(t, v.d.String(), counts)
		if v.sd == 0 || v.sd > 10*math.Abs(v.mean)+10 {
			continue // a sample's moments say nothing of so heavy a tail
		}
		mean, sd := stat.MeanStdDev(xs, nil)
		sdError := v.sd * math.Sqrt((stat.ExKurtosis(xs, nil)+2)/float64(4*n))
		if math.Abs(mean-v.mean) > sigmas*v.sd/math.Sqrt(float64(n)) || math.Abs(sd-v.sd) > sigmas*sdError {
			t.Errorf("%v: mean %v and deviation %v, want %v and %v", v.d, mean, sd, v.mean, v.sd)
		}
	}
}

// The test correlates ranks, because some of the distributions have no moments.
func TestVariatesFollowTheirUniforms(t *testing.T) {
	t.Parallel()
	n := testSize(4000, 500)
	for i, v := range variates {
		if v.sd == 0 {
			continue
		}
		s := random.NewStream(3, 0, uint64(i))
		mirror := s.Antithetic()
		us, xs, ys := make([]float64, n), make([]float64, n), make([]float64, n)
		for j := range n {
			peek := s
			us[j] = peek.Float64()
			_, xs[j] = v.bounds(v.scalar(&s))
			_, ys[j] = v.bounds(v.scalar(&mirror))
		}
		if r := stat.Correlation(xs, ys, nil); !(r < -0.3) {
			t.Errorf("%v: antithetic ranks have a correlation of %v", v.d, r)
		}
		if r := stat.Correlation(xs, us, nil); v.draws == 1 && !(r < -0.6) {
			t.Errorf("%v: the ranks' correlation with u is %v", v.d, r)
		}
	}
}

var axes = []string{"seed", "replication", "stream number"}

// streamOnAxis returns the stream whose name has value on the given one of the axes, and 0 on the other two.
func streamOnAxis(axis int, value uint64) random.Stream {
	var name [3]uint64
	name[axis] = value
	return random.NewStream(name[0], name[1], name[2])
}

// checkIndependent tests pairs of uniforms for an even spread and for correlation.
func checkIndependent(t *testing.T, name string, pair func(i uint64) (x, y float64)) {
	t.Helper()
	const n, side = 50_000, 16
	xs, ys, counts := make([]float64, n), make([]float64, n), make([]float64, side*side)
	for i := range uint64(n) {
		xs[i], ys[i] = pair(i)
		counts[int(xs[i]*side)*side+int(ys[i]*side)]++
	}
	checkUniform(t, name, counts)
	if r := stat.Correlation(xs, ys, nil); math.Abs(r) > sigmas/math.Sqrt(n) {
		t.Errorf("%s: the correlation is %v", name, r)
	}
}

func TestNeighboursAreIndependent(t *testing.T) {
	t.Parallel()
	s := streamOnAxis(0, 0)
	checkIndependent(t, "successive draws", func(uint64) (x, y float64) { return s.Float64(), s.Float64() })
	for axis, name := range axes {
		checkIndependent(t, "first draws of neighbours in "+name, func(i uint64) (x, y float64) {
			a, b := streamOnAxis(axis, 2*i), streamOnAxis(axis, 2*i+1)
			return a.Float64(), b.Float64()
		})
		for lag := range 3 {
			a, b := streamOnAxis(axis, 0), streamOnAxis(axis, 1)
			for range lag {
				a.Uint64()
			}
			checkIndependent(t, fmt.Sprintf("%s 0 and 1 at lag %d", name, lag), func(uint64) (x, y float64) { return a.Float64(), b.Float64() })
		}
		checkIndependent(t, "the same value as "+name+" and as the next part", func(i uint64) (x, y float64) {
			a, b := streamOnAxis(axis, i+1), streamOnAxis((axis+1)%len(axes), i+1)
			return a.Float64(), b.Float64()
		})
	}
}

// Any one bit of the name flips each bit of the first draw half the time.
func TestAvalanche(t *testing.T) {
	t.Parallel()
	const n = 1024
	for axis, name := range axes {
		flips := make([]float64, 0, 64*64)
		for bit := range 64 {
			var row [64]float64
			for i := range uint64(n) {
				base := i>>bit<<bit<<1 | i&(1<<bit-1) // the i-th number without that bit
				a, b := streamOnAxis(axis, base), streamOnAxis(axis, base^1<<bit)
				for d := a.Uint64() ^ b.Uint64(); d != 0; d &= d - 1 {
					row[bits.TrailingZeros64(d)]++
				}
			}
			flips = append(flips, row[:]...)
		}
		// Each count is binomial, with a variance of half its mean.
		mean, variance := stat.MeanVariance(flips, nil)
		if math.Abs(mean-n/2) > sigmas*math.Sqrt(n/4.0/64/64) || math.Abs(variance/(n/4)-1) > sigmas*math.Sqrt2/64 {
			t.Errorf("%s: flips have mean %v and variance %v, want %d and %d", name, mean, variance, n/2, n/4)
		}
	}
}
