package estimate

import (
	"math"

	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// Grow makes room for the given number of replications. If memory is short,
// it fails, and the sample still has all that it had.
func (s *Sample) Grow(capacity int) (err error) {
	s.events, err = withCapacity(s.events, capacity, notFinished)
	for i := 0; i < len(s.values) && err == nil; i++ {
		s.values[i], err = withCapacity(s.values[i], capacity, math.NaN())
	}
	return err
}

// withCapacity returns a copy of a slice with a larger capacity, whose spare elements are set to fill.
func withCapacity[T int64 | float64](s []T, capacity int, fill T) ([]T, error) {
	if err := mem.Check(8 * uint64(capacity)); err != nil {
		return s, err
	}
	grown := make([]T, capacity)
	for i := bulk.Copy(grown, s); i < capacity; i++ {
		grown[i] = fill
	}
	return grown[:len(s)], nil
}

// ReplicationBytes returns the memory that each replication takes, in the sample and in the result.
func (s *Sample) ReplicationBytes() uint64 {
	bytes := 8*uint64(len(s.values)+1) + 1 // its values, its events, and whether it has finished
	for _, e := range s.Layout.Estimators {
		if e.Kind == resultfile.Deviation { // its SamplingError keeps a residual for each replication
			bytes += 8
		}
	}
	return bytes
}

// SummaryBytes returns a rough upper bound on the memory for estimating and printing the sample's metrics.
func (s *Sample) SummaryBytes() uint64 {
	const perMetric = 1200
	return perMetric * uint64(len(s.moments))
}

// HistogramBytes returns about how much memory some histograms of a record hold.
func HistogramBytes(histograms []resultfile.Histogram) (total int) {
	for _, h := range histograms {
		total += 200 + 16*(cap(h.Negative)+cap(h.Positive))
	}
	return total
}
