// Package stats has the statistics of experiments. They have the same bits on
// every machine: no product is left for Go to fuse with a sum.
package stats

import "math"

// Moments are the count, mean and spread of some values, by Welford's updates.
type Moments struct {
	N             int
	mean, squares float64
}

// Add adds a value, unless it is NaN, which stands for a missing one.
func (m *Moments) Add(x float64) {
	if math.IsNaN(x) {
		return
	}
	m.N++
	before := x - m.mean
	m.mean += before / float64(m.N)
	m.squares += float64(before * (x - m.mean))
}

// Mean returns NaN if there is no value.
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
