package stats

import (
	"gonum.org/v1/gonum/mathext"

	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// UnseenBound returns the one-sided upper confidence limit for the probability of an event that occurred in
// none of n independent trials. At 95% it is about 3/n: see Hanley and Lippman-Hand, "If Nothing Goes Wrong, Is
// Everything All Right?".
func UnseenBound(confidence float64, n int) float64 {
	return 1 - float64(fmath.Exp(fmath.Log(1-confidence)/float64(n)))
}

// PoissonBound returns the one-sided upper confidence limit for the mean of a Poisson variable that was observed
// to be count. The result is rounded to five significant digits.
func PoissonBound(confidence float64, count int) float64 {
	return roundToDigits(mathext.GammaIncRegInv(float64(count+1), confidence))
}
