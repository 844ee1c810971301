package speculate

import "slices"

// A Replay is the result of applying equation 6 in the package's documentation to the trace's
// iterations, in order.
type Replay struct {
	// MaxV is the mean work of each iteration's busiest processor, with speculation.
	MaxV float64
	// Negative is the fraction of the v[i][j] that are below 0. As in the paper, they are not
	// clamped: a processor that could speculate more work than its next iteration holds carries the
	// rest forward. If the fraction is large, MaxV is too optimistic for a simulator that looks
	// only one iteration ahead.
	Negative float64
}

// replay applies equation 6 to the trace, with success ratio r.
func replay(work [][]float64, r float64) Replay {
	v := make([]float64, len(work[0]))
	var busiest, sum, negative float64
	for _, w := range work {
		for j := range v {
			// busiest and v[j] are still those of the previous iteration, and 0 before the first.
			v[j] = w[j] - float64(r*(busiest-v[j]))
			if v[j] < 0 {
				negative++
			}
		}
		busiest = slices.Max(v)
		sum += busiest
	}
	n := float64(len(work))
	return Replay{MaxV: sum / n, Negative: negative / (n * float64(len(v)))}
}
