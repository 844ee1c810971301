package chart

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// makeLogarithmic gives an axis a logarithmic scale, and widens its range by the factor padding
// at each end. Call it after adding the data, which set the range.
func makeLogarithmic(axis *plot.Axis, padding float64) error {
	if !(axis.Min > 0 && axis.Min <= axis.Max && axis.Max < math.Inf(1)) {
		return fmt.Errorf("the values run from %v to %v; a logarithmic axis needs positive, finite ones", axis.Min, axis.Max)
	}
	axis.Min, axis.Max = axis.Min/padding, axis.Max*padding
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	return nil
}

// logTicks returns the ticks of a logarithmic axis, with labels at 1, 2 and 5 times each power
// of ten. A short range might contain none of those, so it gets linearTicks instead.
func logTicks(low, high float64) (all []plot.Tick) {
	if high < 5*low {
		return linearTicks(low, high)
	}
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 || digit == 2 || digit == 5 {
				tick.Label = strconv.FormatFloat(tick.Value, 'f', max(0, -power), 64)
			}
			if low <= tick.Value && tick.Value <= high {
				all = append(all, tick)
			}
		}
	}
	return all
}

// linearTicks returns labelled ticks at the multiples of a step. The step is the smallest round
// number that divides the range into at most eight intervals.
func linearTicks(low, high float64) (all []plot.Tick) {
	const maxLabels = 8
	minStep := (high - low) / maxLabels
	power := int(math.Floor(math.Log10(minStep)))
	step := math.Pow10(power)
	switch {
	case minStep <= 2*step:
		step *= 2
	case minStep <= 5*step:
		step *= 5
	default:
		step, power = 10*step, power+1
	}
	for i := int(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		x := float64(i) * step
		all = append(all, plot.Tick{Value: x, Label: strconv.FormatFloat(x, 'f', max(0, -power), 64)})
	}
	return all
}
