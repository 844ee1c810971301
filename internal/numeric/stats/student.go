package stats

import (
	"math"
	"strconv"
	"sync/atomic"

	"gonum.org/v1/gonum/mathext"
)

// digits is how many significant digits of a quantile are kept. Further digits depend on the CPU, because
// math.Log's last bits do.
const digits = 5

// ManyDegrees is the cap on degrees of freedom. More would change a quantile by less than its rounding does.
const ManyDegrees = 1 << 20

// StudentT returns the t for which a Student variate with the given degrees of freedom lies between -t and t
// with the given probability. The result is rounded to five significant digits.
func StudentT(probability float64, degrees int) float64 {
	if q := lastQuantile.Load(); q != nil && q.probability == probability && q.degrees == degrees {
		return q.t
	}
	t := roundToDigits(exactStudentT(probability, degrees))
	lastQuantile.Store(&quantile{probability, degrees, t})
	return t
}

func roundToDigits(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return x
}

// HalfWidth returns half the length of Student's confidence interval for an estimate from n observations, or
// NaN if n is below 2.
func HalfWidth(confidence, stdErr float64, n int) float64 {
	if n < 2 {
		return math.NaN()
	}
	return float64(StudentT(confidence, n-1) * stdErr)
}

type quantile struct {
	probability float64
	degrees     int
	t           float64
}

// lastQuantile caches the last result of StudentT, because a run's many metrics all need the same one.
var lastQuantile atomic.Pointer[quantile]

// exactStudentT is StudentT without the rounding and the cache.
func exactStudentT(probability float64, degrees int) float64 {
	n := float64(min(degrees, ManyDegrees))
	// n/(n+t²) has a beta distribution. Solve for it or for its complement, whichever is smaller, because the
	// smaller has more accurate digits.
	if x := mathext.InvRegIncBeta(n/2, 0.5, 1-probability); x < 0.5 {
		return math.Sqrt(n * (1 - x) / x)
	}
	y := mathext.InvRegIncBeta(0.5, n/2, probability)
	return math.Sqrt(n * y / (1 - y))
}
