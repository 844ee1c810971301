package stats

import "math"

// A Term is what one replication adds to a ratio of sums: Weight to the denominator,
// and Value×Weight + Excess to the numerator. The zero Term adds nothing.
type Term struct{ Value, Weight, Excess float64 }

// Residual returns the term's numerator, less a ratio times its denominator. It is
// exactly 0 if the term has that ratio.
func (t Term) Residual(ratio float64) float64 { return float64(t.Weight*(t.Value-ratio)) + t.Excess }

// A Ratio estimates a ratio of sums from independent observations, with the standard
// error of the delta method. See Cochran, "Sampling Techniques", on the ratio estimator.
type Ratio struct {
	N int // observations that have added something
	// The sums are of the weights w and of the residuals d about the first value, so
	// that they lose nothing to a huge mean.
	first            float64
	d, w, dd, dw, ww float64
}

// Add adds an observation: a replication and the zero Term, or an antithetic pair.
func (r *Ratio) Add(a, b Term) {
	if a == (Term{}) && b == (Term{}) {
		return
	}
	if r.w == 0 { // no residual so far depends on it
		if r.first = a.Value; a.Weight == 0 {
			r.first = b.Value
		}
	}
	d, w := a.Residual(r.first)+b.Residual(r.first), a.Weight+b.Weight
	r.N, r.d, r.w = r.N+1, r.d+d, r.w+w
	r.dd, r.dw, r.ww = r.dd+float64(d*d), r.dw+float64(d*w), r.ww+float64(w*w)
}

// Weight returns the sum of the denominators.
func (r Ratio) Weight() float64 { return r.w }

// Value returns NaN if there is nothing to divide by.
func (r Ratio) Value() float64 {
	if r.w == 0 {
		return math.NaN()
	}
	return r.first + r.d/r.w
}

// StdErr returns NaN for fewer than two observations.
func (r Ratio) StdErr() float64 {
	shift := r.d / r.w
	squares := r.dd + float64(shift*(float64(shift*r.ww)-float64(2*r.dw)))
	return stdErrOfSum(max(squares, 0), r.N) / r.w
}

// StdErrOfSum returns the standard error of an estimate whose error is the sum of n
// independent residuals, or NaN if n is below 2. Any further residuals are 0.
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

// Autocorrelation returns the correlation between neighbours in a series whose mean
// is 0, or 0 if all its values are.
func Autocorrelation(series []float64) float64 {
	var products, squares, before float64
	for _, x := range series {
		products, squares, before = products+float64(before*x), squares+float64(x*x), x
	}
	if squares == 0 {
		return 0
	}
	return products / squares
}
