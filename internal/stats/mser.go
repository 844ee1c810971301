package stats

import (
	"math"
	"slices"
)

// MSERBatch is the number of values that MSER-5 averages into one.
const MSERBatch = 5

// MSER5 returns how many values to drop from the start of a series so that the
// mean of the rest has the least standard error. It drops whole batches, and at
// most half of them. If it would drop more, the series has not settled. NaN
// stands for a missing value.
func MSER5(series []float64) (drop int, settled bool) {
	batches := slices.Collect(slices.Chunk(series, MSERBatch))
	var rest Moments
	best, least := 0, math.Inf(1)
	for i, values := range slices.Backward(batches) {
		var batch Moments
		for _, x := range values {
			batch.Add(x)
		}
		rest.Add(batch.Mean())
		n := float64(rest.N)
		if score := rest.squares / float64(n*n); i <= len(batches)/2 && rest.N > 1 && score <= least {
			best, least = i, score
		}
	}
	return best * MSERBatch, best < len(batches)/2
}
