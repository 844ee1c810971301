package stats

import (
	"math"
	"strconv"
	"sync/atomic"

	"gonum.org/v1/gonum/mathext"
)

// digits is how many significant digits of a quantile are kept. The rest depend on
// the CPU, as those of math.Log do.
const digits = 5

// ManyDegrees is the most degrees of freedom that count. More would change a
// quantile by less than its rounding does.
const ManyDegrees = 1 << 20

// StudentT returns the t for which a Student variate lies between -t and t with a
// given probability.
func StudentT(probability float64, degrees int) float64 {
	if q := latest.Load(); q != nil && q.probability == probability && q.degrees == degrees {
		return q.t
	}
	t := rounded(unrounded(probability, degrees))
	latest.Store(&quantile{probability, degrees, t})
	return t
}

func rounded(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return x
}

// HalfWidth returns half the length of Student's confidence interval for an estimate
// from n observations, or NaN if they are fewer than two.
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

// latest saves a run's many metrics from each finding the same quantile.
var latest atomic.Pointer[quantile]

func unrounded(probability float64, degrees int) float64 {
	n := float64(min(degrees, ManyDegrees))
	// n/(n+t²) has a beta distribution. Whichever of it and its complement is the
	// smaller has the more digits.
	if x := mathext.InvRegIncBeta(n/2, 0.5, 1-probability); x < 0.5 {
		return math.Sqrt(n * (1 - x) / x)
	}
	y := mathext.InvRegIncBeta(0.5, n/2, probability)
	return math.Sqrt(n * y / (1 - y))
}
