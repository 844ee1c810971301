package sim

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/numeric/stats"
)

// An Estimate is a mean over replications, and its confidence interval. For a ratio or a
// percentile, this mean differs from the figure for all observations together: see [Metric.Pooled].
type Estimate struct {
	Mean      float64 // NaN if it is missing
	HalfWidth float64 // NaN unless N is 2 or more, as is StdDev
	StdDev    float64 // of the N values
	N         int     // replications that have a value, or antithetic pairs
}

func estimateOf(m stats.Moments, confidence float64) Estimate {
	return Estimate{m.Mean(), m.HalfWidth(confidence), m.StdDev(), m.N}
}

// Missing reports whether no replication had an observation.
func (e Estimate) Missing() bool { return e.N == 0 }

// Covers reports whether a value lies in the interval.
func (e Estimate) Covers(value float64) bool { return e.interval().Covers(value) }

// String returns the mean and the half-width, rounded to the half-width's second significant digit.
func (e Estimate) String() string {
	switch {
	case e.Missing():
		e.Mean = math.NaN()
	case e.N < 2:
		e.HalfWidth = math.NaN()
	}
	return e.interval().String()
}

func (e Estimate) interval() Interval { return Interval{e.Mean, e.HalfWidth, ReplicationMean} }

// An Interval is an estimate with its confidence interval.
type Interval struct {
	Value     float64 // NaN if it is missing
	HalfWidth float64 // NaN if the run can give none
	Method    Method
}

// A Method says what an [Interval] estimates, and how.
type Method string

// The methods.
const (
	// ReplicationMean is the mean of each replication's own figure.
	ReplicationMean Method = "mean"
	// Pooled is the figure for the observations of all replications together.
	Pooled Method = "pooled"
	// BatchMeans is the figure of a run's only replication. The interval comes from 32
	// batches of equal time, and there is none if those are too correlated or have too little data.
	BatchMeans Method = "batch means"
)

// Covers reports whether a value lies in the interval.
func (i Interval) Covers(value float64) bool { return math.Abs(value-i.Value) <= i.HalfWidth }

// String returns the value and the half-width, rounded to the half-width's second significant digit.
func (i Interval) String() string {
	value, halfWidth := i.cells()
	if halfWidth == noCell {
		return value
	}
	return value + " ± " + halfWidth
}

// noCell stands in a table's cell that has no figure.
const noCell = "-"

// cells formats the value and the half-width for a table, rounded to the half-width's second significant digit.
func (i Interval) cells() (value, halfWidth string) {
	switch {
	case math.IsNaN(i.Value):
		return "missing", noCell
	case math.IsNaN(i.HalfWidth):
		return fmt.Sprintf("%.6g", i.Value), noCell
	case i.HalfWidth == 0 || math.IsInf(i.HalfWidth, 0):
		return fmt.Sprintf("%.12g", i.Value), fmt.Sprint(i.HalfWidth)
	}
	decimals := 1 - exponent(i.HalfWidth)
	if decimals > 9 || decimals < -9 {
		digits := min(max(exponent(i.Value)+decimals, 0), 16)
		return strconv.FormatFloat(i.Value, 'e', digits, 64), strconv.FormatFloat(i.HalfWidth, 'e', 1, 64)
	}
	return strconv.FormatFloat(i.Value, 'f', max(decimals, 0), 64), strconv.FormatFloat(i.HalfWidth, 'f', max(decimals, 0), 64)
}

// exponent returns the decimal exponent of x, after x is rounded to two significant digits.
func exponent(x float64) int {
	_, text, _ := strings.Cut(strconv.FormatFloat(x, 'e', 1, 64), "e")
	power, _ := strconv.Atoi(text)
	return power
}
