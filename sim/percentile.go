package sim

import (
	"math"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A pooled percentile is the quantile of all replications' histograms together. Its
// interval is that of Woodruff, "Confidence Intervals for Medians and Other Position
// Measures": independent groups give an interval for the share of the observations below
// the estimate, and the histogram turns its ends into values. Each end then moves out to
// the edge of its bin, as nothing is known of where in a bin the observations lie.

// A percentile is the pooled estimate of one.
type percentile struct {
	Interval
	sampling sampling
	rare     *Rarity
	// noise is the half-width without the bins' edges, and resolution that with nothing else.
	noise, resolution float64
}

func (s *sheet) percentile(e resultfile.Estimator, replications int, confidence float64) percentile {
	h := s.histograms[e.Index]
	if !h.hasQuantiles() {
		return percentile{Interval: Interval{math.NaN(), math.NaN(), Pooled}}
	}
	bin, fraction := h.locate(e.P)
	shares := sharesBelow(s.groups[e.Index].Split(bin), fraction, e.P)
	p := h.woodruff(e.P, shares.residuals, shares.groups, confidence)
	if p.rare = s.doubtOfZero(e, replications, confidence); p.rare == nil && isFew(shares.inTail, shares.groups) {
		p.rare = &Rarity{SeenIn: shares.inTail}
	}
	return p
}

// doubtOfZero returns the rarity of any observation but 0, if a percentile is 0 and those could yet fill its tail.
func (s *sheet) doubtOfZero(e resultfile.Estimator, replications int, confidence float64) *Rarity {
	mean := s.layout.Histograms[e.Index]
	seen := countSightings(s.column(mean, replications), s.antithetic)
	r := seen.rarity(s.layout.Estimators[mean], confidence)
	h := s.histograms[e.Index]
	if mayCancel := h.tally.min < 0 && h.tally.max > 0; r == nil || r.Shortfall || mayCancel || h.Quantile(e.P) != 0 {
		return nil
	}
	chance := r.Bound
	if !r.Never() {
		chance = stats.PoissonBound(confidence, r.SeenIn) / float64(seen.all)
	}
	if chance < min(e.P, 1-e.P) {
		return nil
	}
	return r
}

// hasQuantiles reports whether there are observations, and the bins have them all. Those of a misused copy may not.
func (h *Histogram) hasQuantiles() bool { return h.tally.count > 0 && !math.IsNaN(h.Quantile(1)) }

// groupShares say how the groups differ in their share of observations below a quantile.
type groupShares struct {
	residuals []float64 // each one's part of the error in the share
	groups    int       // that have observations
	inTail    int       // that have some on the quantile's rarer side
}

// sharesBelow takes the groups' counts about the bin of the quantile p, of which a fraction is below it.
func sharesBelow(splits [stats.Groups]stats.Split, fraction, p float64) (s groupShares) {
	total := 0.0
	for _, split := range splits {
		total += float64(split.All)
	}
	for _, split := range splits {
		below, all := float64(split.Below)+float64(fraction*float64(split.In)), float64(split.All)
		if s.residuals = append(s.residuals, (below-float64(p*all))/total); all > 0 {
			s.groups++
		}
		if p < 0.5 && below > 0 || p >= 0.5 && below < all {
			s.inTail++
		}
	}
	return s
}

// woodruff returns the quantile p, given the residuals of n groups in the share below it.
func (h *Histogram) woodruff(p float64, shareResiduals []float64, n int, confidence float64) percentile {
	result := percentile{Interval: Interval{h.Quantile(p), math.NaN(), Pooled}}
	margin := stats.HalfWidth(confidence, stats.StdErrOfSum(shareResiduals, n), n)
	if math.IsNaN(margin) || !h.hasQuantiles() {
		return result
	}
	if margin < roundingError {
		margin = 0
	}
	x, lowP, highP := result.Value, max(p-margin, 0), min(p+margin, 1)
	low, high := h.Quantile(lowP), h.Quantile(highP)
	first, last := h.binOfQuantile(lowP), h.binOfQuantile(highP)
	outerLow, _ := h.bracket(first)
	_, outerHigh := h.bracket(last)
	binLow, binHigh := h.bracket(h.binOfQuantile(p))
	result.HalfWidth, result.noise, result.resolution = max(x-outerLow, outerHigh-x), max(x-low, high-x), max(x-binLow, binHigh-x)

	// A paired difference takes the quantile for a straight line in the share, between the ends.
	// It may be off by a bin, or by half of a jump between two values that the observations take.
	linear := float64((high - low) / 2)
	result.sampling = sampling{n: n, known: make([]float64, len(shareResiduals)), allowance: result.resolution + float64(h.widestGap(first, last)/2)}
	if margin > 0 {
		for i, residual := range shareResiduals {
			result.sampling.known[i] = -residual * linear / margin
		}
	}
	return result
}

// roundingError is the relative size below which a spread is taken for none.
const roundingError = 1e-13

// locate returns the number of the bin that has the quantile p, and how much of that bin is below it.
func (h *Histogram) locate(p float64) (number int, fraction float64) {
	wanted := float64(p * h.tally.count)
	i, upTo := h.binOfRank(max(wanted, 1))
	switch beyond := i - h.negative.counts.len(); {
	case beyond < 0:
		number = -binNumber(h.negative.counts.from - beyond - 1)
	case beyond > 0:
		number = binNumber(h.positive.counts.from + beyond - 1)
	}
	return number, 1 - (float64(upTo)-wanted)/float64(h.countOf(i))
}

// binNumber numbers the positive bins from 1. That of the zeros is 0, and negative ones mirror it.
func binNumber(key int) int { return key + 1 }

func (h *Histogram) binOfQuantile(p float64) int {
	i, _ := h.binOfRank(max(float64(p*h.tally.count), 1))
	return i
}

// widestGap returns the longest range without an observation, between two bins that have some.
func (h *Histogram) widestGap(first, last int) (gap float64) {
	_, end := h.bracket(first)
	for i := first + 1; i <= last; i++ {
		if h.countOf(i) > 0 {
			low, high := h.bracket(i)
			gap, end = max(gap, low-end), high
		}
	}
	return gap
}

// bracket returns the least and the greatest value that an observation in a bin can have.
func (h *Histogram) bracket(i int) (low, high float64) {
	bin := h.bin(i)
	switch {
	case h.fractions:
	case bin.High > 0:
		bin.Low, bin.High = math.Floor(bin.Low)+1, math.Floor(bin.High)
	case bin.Low < 0:
		bin.Low, bin.High = math.Ceil(bin.Low), math.Ceil(bin.High)-1
	}
	return h.occupied(bin)
}

// addToGroup counts a replication's observations for its group.
func addToGroup(counts *stats.GroupCounts, group int, h *packed) {
	for _, bin := range h.Negative {
		counts.Add(group, -binNumber(bin.Key), bin.Count)
	}
	if h.Zeros > 0 {
		counts.Add(group, 0, h.Zeros)
	}
	for _, bin := range h.Positive {
		counts.Add(group, binNumber(bin.Key), bin.Count)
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
