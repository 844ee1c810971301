package speculate

import (
	"math"
	"slices"
)

// meanMax returns the mean of the rows' largest values.
func meanMax(rows [][]float64) float64 {
	var sum float64
	for _, row := range rows {
		sum += slices.Max(row)
	}
	return sum / float64(len(rows))
}

func columnMeans(work [][]float64) []float64 {
	means := make([]float64, len(work[0]))
	for _, row := range work {
		for j, w := range row {
			means[j] += w
		}
	}
	for j := range means {
		means[j] /= float64(len(work))
	}
	return means
}

// isUniform reports whether all of a trace's numbers are equal.
func isUniform(work [][]float64) bool {
	return !slices.ContainsFunc(work, func(row []float64) bool {
		return slices.Min(row) != work[0][0] || slices.Max(row) != work[0][0]
	})
}

// correlation returns [Analysis.Correlation], given the means of the columns.
//
// It needs no loop over the pairs. If n columns are centred and scaled to length 1, the squared
// length of their sum is n plus the sum of the correlation coefficients of all ordered pairs.
func correlation(work [][]float64, means []float64) float64 {
	sum := make([]float64, len(work))
	var n float64
	for j, mean := range means {
		var squares float64
		varies := false // squares > 0 would not show this, because the mean is rounded
		for _, row := range work {
			squares += float64((row[j] - mean) * (row[j] - mean))
			varies = varies || row[j] != work[0][j]
		}
		if !varies || squares == 0 {
			continue
		}
		n++
		length := math.Sqrt(squares)
		for i, row := range work {
			sum[i] += (row[j] - mean) / length
		}
	}
	if n < 2 {
		return math.NaN()
	}
	var squares float64
	for _, x := range sum {
		squares += float64(x * x)
	}
	return min(max((squares-n)/(n*(n-1)), -1), 1)
}
