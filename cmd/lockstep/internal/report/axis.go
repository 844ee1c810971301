package report

import (
	"math"
	"strconv"
	"strings"
)

// An axis runs from first*step to last*step, with a tick at each step. Both first and last are whole
// numbers, unless the axis is used only to place values.
type axis struct{ first, last, step float64 }

// newAxis returns an axis with round ticks that covers low to high in about the given number of steps.
func newAxis(low, high float64, steps int) axis {
	const largest = 1e300 // so that no difference overflows
	low, high = max(min(low, largest), -largest), max(min(high, largest), -largest)
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case size < 1/largest:
		low, high = 0, 1
	case high-low < 1e-6*size:
		low, high = low-size/8, high+size/8
	}
	step := roundUp((high - low) / float64(steps))
	return axis{math.Floor(low/step + roundingTolerance), math.Ceil(high/step - roundingTolerance), step}
}

// roundUp returns the smallest of ..., 1, 2, 5, 10, 20, ... that is at least x. It works on the decimal
// text of x, since the last bit of a logarithm may differ between machines.
func roundUp(x float64) float64 {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 6, 64), "e")
	factor := "10"
	for _, round := range []string{"5", "2", "1"} {
		if mantissa <= round+".000000" {
			factor = round
		}
	}
	step, _ := strconv.ParseFloat(factor+"e"+exponent, 64)
	return step
}

// axisFor returns an axis that covers the intervals of the estimates. It includes 0 if includeZero is
// set, or if the estimates come near 0.
func axisFor(estimates []estimate, includeZero bool, steps int) axis {
	low, high, anyNegative := math.Inf(1), math.Inf(-1), false
	for _, e := range estimates {
		if finite(e.Value) {
			l, h := intervalEnds(e)
			low, high, anyNegative = min(low, l), max(high, h), anyNegative || e.Value < 0
		}
	}
	if includeZero || low > high || low < high/3 && high > low/3 {
		low, high = min(low, 0), max(high, 0)
	}
	if !includeZero && !anyNegative { // an interval that reaches below 0 is then cut off there
		low = max(low, 0)
	}
	return newAxis(low, high, steps)
}

func (a axis) ticks() (all []float64) {
	for i := range int(a.last-a.first) + 1 {
		all = append(all, (a.first+float64(i))*a.step)
	}
	return all
}

// label formats a tick. Very small and very large ticks get an exponent.
func (a axis) label(tick float64) string {
	if a.step < 1e-5 && tick != 0 {
		return withMinusSign(strconv.FormatFloat(tick, 'g', 10, 64))
	}
	return withMinusSign(formatParameter(tick))
}

// place returns the coordinate of x, rounded to a tenth, on an axis that is drawn between the
// coordinates from and to. A value outside the axis is clamped.
func (a axis) place(x, from, to float64) float64 {
	share := min(max((x/a.step-a.first)/(a.last-a.first), 0), 1)
	return roundToTenth(from + float64(share*(to-from)))
}

func roundToTenth(x float64) float64 { return math.Round(10*x) / 10 }
