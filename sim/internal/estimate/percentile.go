package estimate

import (
	"math"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A pooled percentile is the quantile of all replications' histograms, merged. Its interval is
// that of Woodruff, "Confidence Intervals for Medians and Other Position Measures": independent
// groups of replications give an interval for the share of the data below the estimate, and the
// histogram turns the ends of that interval into values. Each end then moves out to the edge of
// its bin, as nothing is known of where in a bin the data lie.

// A percentile is the pooled estimate of a quantile.
type percentile struct {
	Interval
	error SamplingError
	rare  *Rarity

	noise      float64 // the half-width if the bins were infinitely narrow
	resolution float64 // the half-width if there were infinitely many replications
}

// percentile estimates a percentile. The sample must have accumulated exactly the given number of replications.
func (s *Sample) percentile(e resultfile.Estimator, replications int, confidence float64) percentile {
	h := s.histograms[e.Index]
	if !h.HasQuantiles() {
		return percentile{Interval: Interval{math.NaN(), math.NaN()}}
	}
	bin, fraction := h.Locate(e.P)
	shares := sharesBelow(s.groups[e.Index].Split(bin), fraction, e.P)
	p := woodruff(h, e.P, shares.residuals, shares.numGroups, confidence)
	p.rare = s.rarityOfZeroPercentile(e, replications, confidence)
	if p.rare == nil && isRare(shares.inTail, shares.numGroups) {
		p.rare = &Rarity{SeenIn: shares.inTail}
	}
	return p
}

// rarityOfZeroPercentile is for a percentile that is 0 because few replications have had any other value.
// If other values could still be so common that the true percentile is not 0, it returns their rarity, and otherwise nil.
func (s *Sample) rarityOfZeroPercentile(e resultfile.Estimator, replications int, confidence float64) *Rarity {
	h, meanMetric := s.histograms[e.Index], s.Layout.Histograms[e.Index]
	seen := countOccurrences(s.column(meanMetric, replications), s.antithetic)
	r := seen.rarityWithBound(s.Layout.Estimators[meanMetric], confidence)
	bothSigns := h.Tally().Min() < 0 && h.Tally().Max() > 0 // then a mean of 0 does not show that all values were 0
	if r == nil || r.Shortfall || bothSigns || h.Quantile(e.P) != 0 {
		return nil
	}
	chance := r.Bound
	if !r.never() {
		chance = stats.PoissonBound(confidence, r.SeenIn) / float64(seen.all)
	}
	if chance < min(e.P, 1-e.P) {
		return nil
	}
	return r
}

// groupShares says how the groups differ in the share of their data that lies below a quantile.
type groupShares struct {
	residuals []float64 // each group's contribution to the error of the overall share
	numGroups int       // how many have any data
	inTail    int       // how many have data on the rarer side of the quantile
}

// sharesBelow compares the groups at the quantile p. The splits are their counts below and in
// the quantile's bin, and fraction is how much of that bin lies below the quantile.
func sharesBelow(splits [stats.Groups]stats.Split, fraction, p float64) (s groupShares) {
	total := 0.0
	for _, split := range splits {
		total += float64(split.All)
	}
	for _, split := range splits {
		below, all := float64(split.Below)+float64(fraction*float64(split.In)), float64(split.All)
		s.residuals = append(s.residuals, (below-float64(p*all))/total)
		if all > 0 {
			s.numGroups++
		}
		if p < 0.5 && below > 0 || p >= 0.5 && below < all {
			s.inTail++
		}
	}
	return s
}

// roundingError is the relative size below which a variation is taken to come from rounding alone.
const roundingError = 1e-13

// woodruff returns the quantile p of h with its interval, given how each of n groups contributes to
// the error of the share of the data below that quantile.
func woodruff(h *statistic.Histogram, p float64, shareResiduals []float64, n int, confidence float64) percentile {
	result := percentile{Interval: Interval{h.Quantile(p), math.NaN()}}
	shareHalfWidth := stats.HalfWidth(confidence, stats.StdErrOfSum(shareResiduals, n), n)
	if math.IsNaN(shareHalfWidth) || !h.HasQuantiles() {
		return result
	}
	if shareHalfWidth < roundingError {
		shareHalfWidth = 0
	}
	x, lowP, highP := result.Value, max(p-shareHalfWidth, 0), min(p+shareHalfWidth, 1)
	low, high := h.Quantile(lowP), h.Quantile(highP)
	firstBin, lastBin := h.BinOfQuantile(lowP), h.BinOfQuantile(highP)
	outerLow, _ := h.Bounds(firstBin)
	_, outerHigh := h.Bounds(lastBin)
	binLow, binHigh := h.Bounds(h.BinOfQuantile(p))
	result.HalfWidth, result.noise, result.resolution = max(x-outerLow, outerHigh-x), max(x-low, high-x), max(x-binLow, binHigh-x)

	// For paired differences, the quantile is taken to be linear in the share, between the interval's ends.
	// That may be off by a bin, or by half of a jump between two neighbouring values of the data.
	halfRange := float64((high - low) / 2)
	result.error = SamplingError{n: n, residuals: make([]float64, len(shareResiduals)), margin: result.resolution + float64(h.WidestGap(firstBin, lastBin)/2)}
	if shareHalfWidth > 0 {
		for i, residual := range shareResiduals {
			result.error.residuals[i] = -residual * halfRange / shareHalfWidth
		}
	}
	return result
}

// addToGroup adds the bins of a histogram to one group's counts.
func addToGroup(counts *stats.GroupCounts, group int, h *resultfile.Histogram) {
	for _, bin := range h.Negative {
		counts.Add(group, -statistic.BinNumber(bin.Key), bin.Count)
	}
	if h.Zeros > 0 {
		counts.Add(group, 0, h.Zeros)
	}
	for _, bin := range h.Positive {
		counts.Add(group, statistic.BinNumber(bin.Key), bin.Count)
	}
}

// newGroupCounts returns empty counts for each histogram that has a percentile, and nil for the others.
func newGroupCounts(l *resultfile.Layout) []*stats.GroupCounts {
	counts := make([]*stats.GroupCounts, len(l.Histograms))
	for _, e := range l.Estimators {
		if e.Kind == resultfile.Percentile {
			counts[e.Index] = new(stats.GroupCounts)
		}
	}
	return counts
}
