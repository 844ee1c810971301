package csvcolumn

import (
	"math"
	"slices"
)

const secondsPerDay = 86400

// statistics describes the first values of a column, to which the values below them are compared.
type statistics struct {
	values
	n            int // the number of values that it describes
	nonzero      int
	sum, largest float64
}

func (v values) statistics(n int) statistics {
	s := statistics{values: v, n: n}
	for _, x := range v.numbers[:n] {
		s.sum, s.largest = s.sum+x, max(s.largest, x)
		if x != 0 {
			s.nonzero++
		}
	}
	return s
}

// A spreadsheet sums its values before it rounds them for display, so a total may differ from the sum of
// the saved values. These limit the difference, as a share of the sum.
const (
	exactly = 1e-9
	closely = 0.01
	loosely = 0.05
)

// dataStep returns the place value of the last digit of the values. It takes the finest among the last ones,
// since a spreadsheet may drop trailing zeros.
func (s statistics) dataStep() float64 {
	const inspected = 100
	step := math.Inf(1)
	for i := max(0, s.n-inspected); i < s.n; i++ {
		step = min(step, s.step(i))
	}
	return step
}

// isSum reports whether value i equals sum, apart from rounding, and to within the given share.
func (s statistics) isSum(i int, sum, share float64) bool {
	difference := math.Abs(s.numbers[i] - sum)
	if !(sum > 0 && difference <= share*sum) {
		return false
	}
	// Each rounding error is uniform over one step, so their sum has a deviation of sqrt(n/12) steps.
	// This allows three deviations.
	rounding := float64(s.dataStep()*math.Sqrt(0.75*float64(s.n))) + float64(s.step(i)/2)
	return difference <= max(rounding, exactly*sum)
}

// isWrappedSum is like isSum for a sum of durations that has lost its whole days, as it does in a
// spreadsheet's format h:mm:ss. The share is one of what is left.
func (s statistics) isWrappedSum(i int, sum, share float64) bool {
	if !s.hasDurations {
		return false
	}
	day := secondsPerDay / s.units.Result
	days := math.Round((sum - s.numbers[i]) / day)
	rest := sum - float64(days*day)
	return days >= 1 && s.numbers[i] < day && (math.Abs(s.numbers[i]-rest) <= exactly*sum || s.isSum(i, rest, share))
}

// hasManyParts reports whether a value that equals the sum is no coincidence. In 1, 2, 4, 8 and so on, every
// value is about the sum of those before it.
func (s statistics) hasManyParts() bool { return s.nonzero >= manyValues && s.largest < s.sum/2 }

// isNear reports whether value i is x, apart from the rounding of either.
func (s statistics) isNear(i int, x float64) bool {
	return math.Abs(s.numbers[i]-x) <= min((s.step(i)+s.dataStep())/2, math.Abs(x)/2)+float64(exactly*math.Abs(x))
}

func (s statistics) isMean(i int) bool { return s.isNear(i, s.sum/float64(s.n)) }

func (s statistics) isCount(i int) bool { return s.numbers[i] == s.convert(float64(s.n)) }

// isStatistic reports whether value i is one that a footer may have beside the sum.
func (s statistics) isStatistic(i int) bool {
	if s.isMean(i) || s.isCount(i) || s.isSum(i, s.sum, loosely) || s.isWrappedSum(i, s.sum, closely) {
		return true
	}
	sorted := slices.Sorted(slices.Values(s.numbers[:s.n]))
	median := (sorted[(s.n-1)/2] + sorted[s.n/2]) / 2
	n, squares := float64(s.n), 0.0
	for _, x := range sorted {
		squares += float64((x - s.sum/n) * (x - s.sum/n))
	}
	others := []float64{sorted[0], sorted[s.n-1], median, math.Sqrt(squares / n), math.Sqrt(squares / max(1, n-1))}
	return slices.ContainsFunc(others, func(x float64) bool { return s.isNear(i, x) })
}
