package usual

import "math"

// A tally accumulates the mean of observations.
type tally struct{ sum, n float64 }

func (t *tally) add(x float64) { t.sum, t.n = t.sum+x, t.n+1 }
func (t *tally) mean() float64 { return t.sum / t.n }

// A level accumulates the mean of a value over time.
type level struct{ value, since, area float64 }

func (l *level) set(now, value float64) {
	l.area += l.value * (now - l.since)
	l.value, l.since = value, now
}

func (l *level) mean(now float64) float64 { return (l.area + l.value*(now-l.since)) / now }

// A histogram has bins of equal width, for observations from 0 to a limit.
type histogram struct {
	tally
	binsPerUnit float64
	bins        []int
}

func newHistogram(limit, binsPerUnit float64) histogram {
	return histogram{binsPerUnit: binsPerUnit, bins: make([]int, int(limit*binsPerUnit)+1)}
}

func (h *histogram) add(x float64) {
	h.tally.add(x)
	h.bins[int(x*h.binsPerUnit)]++
}

// quantile returns the middle of the bin that holds the quantile, or NaN if there is no observation.
func (h *histogram) quantile(p float64) float64 {
	seen := 0
	for i, count := range h.bins {
		seen += count
		if seen > 0 && float64(seen) >= p*h.n {
			return (float64(i) + 0.5) / h.binsPerUnit
		}
	}
	return math.NaN()
}
