package random

import (
	"math"
	"testing"
)

// A sample of a test's size would not show a hat or a squeeze that is slightly
// wrong, so each try is held to the count's true probability.
func TestPoissonTriesAreExact(t *testing.T) {
	const steps = 4000
	for _, mean := range []float64{largeMean, 47.3, 100, 1234.5, 1e6, maxPoissonMean} {
		_, terms := poissonTerms(mean)
		for i := range steps {
			u := (float64(i) + 0.5) / steps
			round, p := poissonTry(terms, u, 1)
			if round.value == 0 {
				continue
			}
			chance := p.value() / round.level
			if squeezed, _ := poissonTry(terms, u, terms.d); chance > 1 || squeezed.sure && chance < terms.d {
				t.Errorf("mean %v, u %v: the chance of acceptance is %v, and the squeeze %v", mean, u, chance, terms.d)
			}
			logFactorial, _ := math.Lgamma(round.value + 1)
			want := math.Exp(round.value*math.Log(mean) - mean - logFactorial)
			if got := p.value() / math.Sqrt(2*math.Pi*round.value); want > 1e-12 && math.Abs(got/want-1) > 1e-8+1e-14*mean {
				t.Errorf("mean %v: the probability of %v is %v, want %v", mean, round.value, got, want)
			}
		}
	}
}
