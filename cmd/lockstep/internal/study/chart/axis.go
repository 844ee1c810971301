package chart

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// logarithmic makes an axis so, once it has its data, and widens it by a factor at each end.
func logarithmic(axis *plot.Axis, room float64) error {
	if !(axis.Min > 0 && axis.Min <= axis.Max && axis.Max < math.Inf(1)) {
		return fmt.Errorf("the values run from %v to %v; a logarithmic axis needs positive, finite ones", axis.Min, axis.Max)
	}
	axis.Min, axis.Max = axis.Min/room, axis.Max*room
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(ticks)
	return nil
}

// ticks labels a logarithmic axis at 1, 2 and 5 times each power of ten. A short one
// might have none of those, so it gets equal steps.
func ticks(low, high float64) (all []plot.Tick) {
	if high < 5*low {
		return steps(low, high)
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

// steps labels an axis at the multiples of the least round step that makes few labels.
func steps(low, high float64) (all []plot.Tick) {
	const most = 8
	least := (high - low) / most
	power := int(math.Floor(math.Log10(least)))
	step := math.Pow10(power)
	switch {
	case least <= 2*step:
		step *= 2
	case least <= 5*step:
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
