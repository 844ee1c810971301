package random

import (
	"cmp"
	"fmt"
	"slices"
)

// A table holds the values of a Discrete or an Empirical distribution. They are in decreasing order, so that a
// variate falls as its uniform rises.
type table struct {
	values     []float64
	cumulative []float64 // for Discrete only: the total probability of values[0] to values[i]
	mean       float64
	resampled  bool // it was made by Resample
}

// Discrete returns the distribution that gives each value with a probability proportional to its weight. The
// values must be finite, and may be in any order. There must be one weight for each value, and the weights
// must be finite, not negative and not all 0. Discrete keeps neither slice.
func Discrete(values, weights []float64) Distribution {
	return catchBadParameter(func() Distribution {
		if len(values) != len(weights) {
			panic(fmt.Sprintf("random: Discrete has %d values and %d weights; give each value one weight", len(values), len(weights)))
		}
		var order []int // the indexes of the values with a positive weight
		for i, weight := range weights {
			if !finite(values[i]) {
				panicBadParameter(fmt.Sprintf("Discrete's values[%d]", i), values[i], "a finite number")
			}
			if !finite(weight) || weight < 0 {
				panicBadParameter(fmt.Sprintf("Discrete's weights[%d]", i), weight, "a finite number that is not negative")
			}
			if weight > 0 {
				order = append(order, i)
			}
		}
		if len(order) == 0 {
			panic("random: Discrete has no positive weight; give it at least one")
		}
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[j], values[i]) })

		// Dividing by the maximum weight keeps the total finite.
		t, maxWeight, total := new(table), slices.Max(weights), 0.0
		for _, i := range order {
			total += weights[i] / maxWeight
			t.values, t.cumulative = append(t.values, values[i]), append(t.cumulative, total)
		}
		for row, i := range order {
			t.cumulative[row] /= total
			t.mean += float64(weights[i] / maxWeight / total * values[i])
		}
		return Distribution{kind: discreteKind, table: t}
	})
}

// Resample returns the distribution that gives each of the samples with the same probability, so it has their
// mean, spread and tail. There must be at least one sample, and all must be finite. It is the [Discrete]
// distribution of the distinct values and their counts, and does not keep the slice.
func Resample(samples []float64) Distribution {
	return catchBadParameter(func() Distribution {
		checkSamples("Resample", samples)
		var values, counts []float64
		sum := 0.0
		for _, x := range slices.Backward(slices.Sorted(slices.Values(samples))) {
			if len(values) == 0 || x != values[len(values)-1] {
				values, counts = append(values, x+0), append(counts, 0) // adding 0 turns -0 into 0
			}
			counts[len(counts)-1]++
			sum += x
		}
		d := Discrete(values, counts)
		d.table.resampled = true
		if finite(sum) { // this mean has fewer rounding errors than Discrete's
			d.table.mean = sum / float64(len(samples))
		}
		return d
	})
}

func checkSamples(constructor string, samples []float64) {
	if len(samples) == 0 {
		panic("random: " + constructor + " has no samples; give it at least one")
	}
	for i, x := range samples {
		if !finite(x) {
			panicBadParameter(fmt.Sprintf("%s's samples[%d]", constructor, i), x, "a finite number")
		}
	}
}

// search returns the first value whose cumulative probability is above u. The last cumulative probability is
// 1, so there always is such a value. The number of steps depends only on the size of the table, so lanes do
// not diverge.
func (t *table) search(u float64) float64 {
	first := 0
	for n := len(t.cumulative); n > 1; n -= n >> 1 {
		if middle := first + n>>1; t.cumulative[middle-1] <= u {
			first = middle
		}
	}
	return t.values[first]
}
