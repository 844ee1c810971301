package random

import (
	"math"
	"testing"
)

// A sample of a size that a test can afford would not reveal a slightly wrong hat or squeeze, so each
// candidate is compared with its count's true probability.
func TestPoissonCandidatesAreExact(t *testing.T) {
	const steps = 4000
	for _, mean := range []float64{largeMean, 47.3, 100, 1234.5, 1e6, maxPoissonMean} {
		_, coeffs := poissonCoeffs(mean)
		for i := range steps {
			u := (float64(i) + 0.5) / steps
			c, p := poissonCandidate(coeffs, u, 1)
			if c.value == 0 {
				continue
			}
			acceptance := p.value() / c.level
			if atSqueeze, _ := poissonCandidate(coeffs, u, coeffs.d); acceptance > 1 || atSqueeze.inSqueeze && acceptance < coeffs.d {
				t.Errorf("mean %v, u %v: the chance of acceptance is %v, and the squeeze %v", mean, u, acceptance, coeffs.d)
			}
			logFactorial, _ := math.Lgamma(c.value + 1)
			want := math.Exp(c.value*math.Log(mean) - mean - logFactorial)
			if got := p.value() / math.Sqrt(2*math.Pi*c.value); want > 1e-12 && math.Abs(got/want-1) > 1e-8+1e-14*mean {
				t.Errorf("mean %v: the probability of %v is %v, want %v", mean, c.value, got, want)
			}
		}
	}
}
