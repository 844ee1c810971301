package estimate

import (
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/numeric/stats"
)

// Windows is the number of equal parts into which a pilot run for [SuggestWarmup] cuts the horizon.
const Windows = 100 * stats.MSERBatch

// minForDriftTest is the fewest observations at which the paired test for a drift is trusted more than MSER-5.
const minForDriftTest = 10

// SuggestWarmup returns how many windows to discard before a metric is in its steady state. The
// sample must be complete, and have that one metric, of which each replication has recorded a value in every window.
func SuggestWarmup(s *Sample) (windows int, err error) {
	metric := s.Layout.Metrics[0]
	var series []float64 // the mean over the replications, by window
	for _, window := range s.moments {
		series = append(series, window.Mean())
	}
	if !slices.ContainsFunc(series[Windows/2:], func(x float64) bool { return !math.IsNaN(x) }) {
		return 0, fmt.Errorf("sim: %s has no observation in the second half of the horizon; keep the model running until then", metric)
	}
	discard, steady := stats.MSER5(series)
	// MSER-5 sees only one noisy series. It misses a mild drift, and it reports a false drift if the last
	// stretch happens to be calm. With enough replications, the paired test overrules it.
	trustMSER := s.Len()/ObservationSize(s.antithetic) < minForDriftTest
	if s.drifts(series, discard) || discard == Windows/2 || !steady && trustMSER {
		return 0, fmt.Errorf("sim: %s has not settled by half of the horizon; use a longer one, or see whether it has a steady state", metric)
	}
	return discard, nil
}

// drifts reports whether some tenth of the horizon, in its second half, differs from a reference stretch
// that ends at the middle. The tenth's mean must lie outside the range of that stretch's batch means, which does not happen with a mere cycle,
// and a paired test over the replications must confirm the difference. If the replications are too few
// for that test, it is enough that the mean lies outside by more than the range's width.
func (s *Sample) drifts(series []float64, discard int) bool {
	const half, tenth, confidence, rounding = Windows / 2, Windows / 10, 0.999, 1e-9
	start := min(max(discard, half-2*tenth), half-tenth/2) // of the reference stretch
	levels := slices.DeleteFunc(stats.BatchMeans(series[start:half], stats.MSERBatch), math.IsNaN)
	reference := s.windowMeans(start, half)
	for from := half; from < Windows && len(levels) > 0; from += tenth {
		var change stats.Moments
		for i, mean := range s.windowMeans(from, from+tenth) {
			change.Add(mean - reference[i])
		}
		level := stats.Mean(series[from : from+tenth])
		lowest, highest := slices.Min(levels), slices.Max(levels)
		outside := max(lowest-level, level-highest)
		confirmed := math.Abs(change.Mean()) > change.HalfWidth(confidence) || change.N < minForDriftTest && outside > highest-lowest
		if outside > rounding*math.Abs(level) && confirmed {
			return true
		}
	}
	return false
}

// windowMeans returns each observation's mean over a range of windows.
func (s *Sample) windowMeans(from, to int) (means []float64) {
	size := ObservationSize(s.antithetic)
	for first := 0; first < s.Len(); first += size {
		var m stats.Moments
		for _, window := range s.values[from:to] {
			m.Add(observation(window[first : first+size]))
		}
		means = append(means, m.Mean())
	}
	return means
}
