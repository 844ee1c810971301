package speculate

import "slices"

// A Replay is the result of equation 6 on the iterations in their own order.
type Replay struct {
	// MaxV is the mean work of each iteration's busiest processor, with speculation.
	MaxV float64
	// Negative is the share of the v[i][j] that are below 0. As in the paper, they stay
	// so: a processor that could speculate more than its next iteration holds carries the
	// rest forward. If they are many, MaxV is too hopeful for a simulator that looks only
	// one iteration ahead.
	Negative float64
}

func replay(work [][]float64, r float64) Replay {
	v := make([]float64, len(work[0]))
	var busiest, sum, negative float64
	for _, w := range work {
		for j := range v {
			if v[j] = w[j] - float64(r*(busiest-v[j])); v[j] < 0 {
				negative++
			}
		}
		busiest = slices.Max(v)
		sum += busiest
	}
	n := float64(len(work))
	return Replay{MaxV: sum / n, Negative: negative / (n * float64(len(v)))}
}
