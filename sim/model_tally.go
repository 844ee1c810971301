package sim

import "github.com/lockstep/lockstep/sim/internal/compiled/statistic"

// A Tally summarizes observations, such as waiting times. Its metric is their mean.
// The options count, sum, sd, min and max of its field's tag add further metrics.
type Tally statistic.Tally

// Add records an observation. It panics unless x is finite.
func (t *Tally) Add(x float64) { (*statistic.Tally)(t).Add(x) }

// Count returns the number of observations since the end of the warm-up, or during the warm-up since time 0.
func (t Tally) Count() int { return int(statistic.Tally(t).Count()) }

// Sum returns the sum of the observations.
func (t Tally) Sum() float64 { return statistic.Tally(t).Sum() }

// Mean returns the mean of the observations, or NaN if there are none.
func (t Tally) Mean() float64 { return statistic.Tally(t).Mean() }

// Variance returns the sample variance, or NaN if there are fewer than two observations.
func (t Tally) Variance() float64 { return statistic.Tally(t).Variance() }

// Min returns the smallest observation, or NaN if there are none.
func (t Tally) Min() float64 { return statistic.Tally(t).Min() }

// Max returns the largest observation, or NaN if there are none.
func (t Tally) Max() float64 { return statistic.Tally(t).Max() }
