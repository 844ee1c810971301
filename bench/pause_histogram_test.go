package bench

import (
	"math"
	"runtime/metrics"
	"testing"
)

// pauses counts the collector's pauses by their length in seconds.
type pauses metrics.Float64Histogram

// since returns the pauses that have happened between an earlier reading, before, and the reading p.
func (p pauses) since(before pauses) pauses {
	counts := make([]uint64, len(p.Counts))
	for i := range counts {
		counts[i] = p.Counts[i] - before.Counts[i]
	}
	return pauses{Counts: counts, Buckets: p.Buckets}
}

func (p pauses) total() (n uint64) {
	for _, count := range p.Counts {
		n += count
	}
	return n
}

// quantile returns the upper edge of the bucket that holds the quantile q, so it never understates a pause.
func (p pauses) quantile(q float64) float64 {
	rank, bucket := uint64(math.Ceil(q*float64(p.total()))), 0
	for ; rank > p.Counts[bucket]; bucket++ {
		rank -= p.Counts[bucket]
	}
	return p.Buckets[bucket+1]
}

func TestQuantilesOfPauses(t *testing.T) {
	edges := []float64{0, 1, 2, 3, 4, 5}
	p := pauses{Counts: []uint64{7, 50, 49, 1, 2}, Buckets: edges}.since(pauses{Counts: []uint64{7, 0, 0, 0, 2}, Buckets: edges})
	for q, want := range map[float64]float64{0.5: 2, 0.99: 3, 1: 4} {
		if got := p.quantile(q); got != want {
			t.Errorf("quantile %v is %v, want %v", q, got, want)
		}
	}
}
