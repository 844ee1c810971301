package stats

import "math"

// A Term is one replication's contribution to a ratio of sums. It adds Weight to the denominator, and
// Value×Weight + Excess to the numerator. Excess lets a replication add to the numerator even with a Weight of
// 0. The zero Term adds nothing.
type Term struct{ Value, Weight, Excess float64 }

// Residual returns t's numerator minus ratio times t's denominator. It is exactly 0 if t's Value is ratio and
// its Excess is 0.
func (t Term) Residual(ratio float64) float64 { return float64(t.Weight*(t.Value-ratio)) + t.Excess }

// A Ratio estimates a ratio of sums from independent observations, with the standard
// error of the delta method. See Cochran, "Sampling Techniques", on the ratio estimator.
type Ratio struct {
	N int // the number of observations, leaving out any whose Terms were both zero
	// first is the first Value that had a weight. Residuals are taken about it, so that the sums lose no
	// precision when the mean is huge.
	first            float64
	d, w, dd, dw, ww float64 // Σd, Σw, Σd², Σdw and Σw², where d is an observation's residual and w its weight
}

// Add adds one observation. For a single replication, b is the zero Term. For an antithetic pair, a and b are
// its two replications.
func (r *Ratio) Add(a, b Term) {
	if a == (Term{}) && b == (Term{}) {
		return
	}
	if r.w == 0 { // no residual so far depends on r.first, so it can still change
		r.first = a.Value
		if a.Weight == 0 {
			r.first = b.Value
		}
	}
	d, w := a.Residual(r.first)+b.Residual(r.first), a.Weight+b.Weight
	r.N, r.d, r.w = r.N+1, r.d+d, r.w+w
	r.dd, r.dw, r.ww = r.dd+float64(d*d), r.dw+float64(d*w), r.ww+float64(w*w)
}

// Weight returns the sum of the denominators.
func (r Ratio) Weight() float64 { return r.w }

// Value returns the estimated ratio, or NaN if the denominator is 0.
func (r Ratio) Value() float64 {
	if r.w == 0 {
		return math.NaN()
	}
	return r.first + r.d/r.w
}

// StdErr returns the standard error of Value, or NaN for fewer than two observations.
func (r Ratio) StdErr() float64 {
	// squares is the sum of the squared residuals about Value, which is r.first+shift.
	shift := r.d / r.w
	squares := r.dd + float64(shift*(float64(shift*r.ww)-float64(2*r.dw)))
	return stdErrOfSum(max(squares, 0), r.N) / r.w
}

// StdErrOfSum returns the standard error of an estimate whose error is the sum of n independent residuals, or
// NaN if n is below 2. n is given separately, because the slice may omit residuals of 0, or hold extra zeros.
func StdErrOfSum(residuals []float64, n int) float64 {
	squares := 0.0
	for _, x := range residuals {
		squares += float64(x * x)
	}
	return stdErrOfSum(squares, n)
}

func stdErrOfSum(squares float64, n int) float64 {
	if n < 2 {
		return math.NaN()
	}
	return math.Sqrt(squares * float64(n) / float64(n-1))
}

// Autocorrelation returns the lag-1 autocorrelation of series, whose mean must be 0. It returns 0 if all the
// values are 0.
func Autocorrelation(series []float64) float64 {
	var products, squares, previous float64
	for _, x := range series {
		products, squares, previous = products+float64(previous*x), squares+float64(x*x), x
	}
	if squares == 0 {
		return 0
	}
	return products / squares
}
