package stats

import (
	"math"
	"slices"
)

// MSERBatch is the number of values that MSER-5 averages into one.
const MSERBatch = 5

// mserTail is the number of batches at the end of a series at which no cut is tried.
// So few can be close together by chance.
const mserTail = 5

// MSER5 returns how many values to drop from the start of a series so that the mean of
// the rest has the least standard error. It drops whole batches, and at most half of them.
// The series has settled unless a later cut would be better. NaN stands for a missing value.
//
// See Hoad, Robinson and Davies, "Automating Warm-up Length Estimation".
func MSER5(series []float64) (drop int, settled bool) {
	batches := BatchMeans(series, MSERBatch)
	var rest Moments
	best, least, leastLate := len(batches)/2, math.Inf(1), math.Inf(1)
	for i, mean := range slices.Backward(batches) {
		rest.Add(mean)
		n := float64(rest.N)
		switch score := rest.squares / float64(n*n); {
		case rest.N <= mserTail:
		case i > len(batches)/2:
			leastLate = min(leastLate, score)
		case score <= least:
			best, least = i, score
		}
	}
	return best * MSERBatch, least <= leastLate && !math.IsInf(least, 1)
}

// BatchMeans returns the mean of each run of so many values, leaving out NaN.
func BatchMeans(series []float64, size int) (means []float64) {
	for values := range slices.Chunk(series, size) {
		means = append(means, Mean(values))
	}
	return means
}

// Mean returns that of the values which are not NaN.
func Mean(values []float64) float64 {
	var m Moments
	for _, x := range values {
		m.Add(x)
	}
	return m.Mean()
}
