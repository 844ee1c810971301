package stats

import (
	"math"
	"slices"
)

// MSERBatch is the number of values that MSER-5, the marginal standard error rule, averages into one batch.
const MSERBatch = 5

// mserTail is the number of batches at the end of a series that are never tried as the truncation point. So
// few batches can have a small variance by chance.
const mserTail = 5

// MSER5 returns how many values to drop from the start of series so that the mean of the rest has the minimum
// standard error. It drops whole batches, and at most half of them. steady is false if dropping more than half
// would be better, or the series is too short to tell. NaN stands for a missing value.
//
// See Hoad, Robinson and Davies, "Automating Warm-up Length Estimation".
func MSER5(series []float64) (drop int, steady bool) {
	batches := BatchMeans(series, MSERBatch)
	var rest Moments
	best, minScore, minLateScore := len(batches)/2, math.Inf(1), math.Inf(1)
	for i, mean := range slices.Backward(batches) {
		rest.Add(mean)
		n := float64(rest.N)
		switch score := rest.squares / float64(n*n); {
		case rest.N <= mserTail:
		case i > len(batches)/2:
			minLateScore = min(minLateScore, score)
		case score <= minScore:
			best, minScore = i, score
		}
	}
	return best * MSERBatch, minScore <= minLateScore && !math.IsInf(minScore, 1)
}

// BatchMeans splits series into consecutive batches of size values, and returns the [Mean] of each. The last
// batch may be shorter.
func BatchMeans(series []float64, size int) (means []float64) {
	for values := range slices.Chunk(series, size) {
		means = append(means, Mean(values))
	}
	return means
}

// Mean returns the mean of the values that are not NaN.
func Mean(values []float64) float64 {
	var m Moments
	for _, x := range values {
		m.Add(x)
	}
	return m.Mean()
}
