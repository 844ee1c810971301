// Package stats computes the statistics of experiments. Its results have the same bits on every machine,
// because each product is wrapped in float64(), which keeps Go from using a fused multiply-add.
package stats

import "math"

// Moments accumulates the count, mean and variance of a sample, with Welford's algorithm.
type Moments struct {
	N             int
	mean, squares float64 // squares is the sum of squared deviations from the mean
}

// Add adds x to the sample, unless x is NaN, which stands for a missing value.
func (m *Moments) Add(x float64) {
	if math.IsNaN(x) {
		return
	}
	m.N++
	delta := x - m.mean
	m.mean += delta / float64(m.N)
	m.squares += float64(delta * (x - m.mean))
}

// Mean returns the sample mean, or NaN if the sample is empty.
func (m Moments) Mean() float64 {
	if m.N == 0 {
		return math.NaN()
	}
	return m.mean
}

// StdDev returns the sample standard deviation, or NaN for fewer than two values.
func (m Moments) StdDev() float64 {
	if m.N < 2 {
		return math.NaN()
	}
	return math.Sqrt(m.squares / float64(m.N-1))
}

// StdErr returns the standard error of the mean, or NaN for fewer than two values.
func (m Moments) StdErr() float64 { return m.StdDev() / math.Sqrt(float64(m.N)) }

// HalfWidth returns half the length of Student's confidence interval for the mean,
// or NaN for fewer than two values.
func (m Moments) HalfWidth(confidence float64) float64 { return HalfWidth(confidence, m.StdErr(), m.N) }
