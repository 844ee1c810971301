package resultfile

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Layout says what a scenario's records hold, and how to estimate its metrics from them.
type Layout struct {
	Metrics    []string    // their names
	Estimators []Estimator // one for each metric
	Histograms []int       // the indexes of the metrics that have a histogram, in increasing order
	// Extras is the number of extras: auxiliary values, such as weights, that follow the metrics in a record.
	Extras int
	// Processes is set for a model of processes. Its last extra is 1 if the replication has ended in a deadlock, and otherwise 0.
	Processes bool
}

// DeadlockIndex returns the index in a record's values of the extra that tells of a deadlock.
func (l *Layout) DeadlockIndex() int { return l.Width() - 1 }

// Width returns the number of values in a record.
func (l *Layout) Width() int { return len(l.Metrics) + l.Extras }

// A Kind is a way to estimate a metric from many replications.
type Kind int

// The kinds.
const (
	// Plain is any number. Its only estimate is its mean over the replications.
	Plain Kind = iota
	// Minimum is like Plain, but a value of 0 does not mean that nothing was observed.
	Minimum
	// Total is like Plain, for a sum over time.
	Total
	// Average is a weighted mean. Its extra is the weight, such as the number of its observations.
	Average
	// Ratio is a quotient. Its extra is the denominator. If the denominator is 0, the value is NaN and the
	// extra is the numerator instead.
	Ratio
	// Share is a Ratio from 0 to 1.
	Share
	// Deviation is the standard deviation of the observations of an Average.
	Deviation
	// Percentile is a percentile of a histogram.
	Percentile
	// Unfinished counts the customers who are left at the end. It has two extras: that count minus the
	// customers who were present at the end of the warm-up, and the number of arrivals.
	Unfinished
)

// IsRatio reports whether a metric of this kind is estimated as a ratio of two sums.
func (k Kind) IsRatio() bool { return k == Average || k == Ratio || k == Share }

// Extras returns how many extras an estimator of this kind reads.
func (k Kind) Extras() int {
	switch k {
	case Average, Ratio, Share:
		return 1
	case Unfinished:
		return 2
	}
	return 0
}

// An Estimator says how to estimate one metric.
type Estimator struct {
	Kind  Kind
	Exact bool // the model cannot give the metric any other value, so a 0 is not a rare event
	// Index is the index of the metric's first extra. For a Deviation it is the index of the Average metric,
	// and for a Percentile the index of the histogram.
	Index int
	// P is a Percentile's probability, between 0 and 1. For Unfinished, it is how much the number of customers
	// may grow after the warm-up without a warning, as a share of the arrivals since then.
	P      float64
	Advice string // for Unfinished: what that warning suggests
}

// Quantile returns the estimator for the quantile p of the histogram with the given index. The minimum and the
// maximum, where p is 0 and 1, have no pooled estimate.
func Quantile(histogram int, p float64) Estimator {
	switch p {
	case 0:
		return Estimator{Kind: Minimum}
	case 1:
		return Estimator{}
	}
	return Estimator{Kind: Percentile, Index: histogram, P: p}
}

// Format1 returns the layout of the same scenario in format 1. That format has no Unfinished metrics, which
// come last and are dropped. It stores no estimators, so they are inferred from the metrics' names and
// histograms. Its extras are the histograms' numbers of observations.
func (l *Layout) Format1() Layout {
	end := len(l.Metrics)
	if i := slices.IndexFunc(l.Estimators, func(e Estimator) bool { return e.Kind == Unfinished }); i >= 0 {
		end = i
	}
	old := Layout{Metrics: l.Metrics[:end], Estimators: make([]Estimator, end), Histograms: l.Histograms, Extras: len(l.Histograms)}
	histograms := map[string]int{}
	for i, metric := range l.Histograms {
		histograms[l.Metrics[metric]] = i
	}
	for i, name := range old.Metrics {
		old.Estimators[i] = old.impliedEstimator(name, histograms)
	}
	return old
}

// impliedEstimator infers the estimator of the format 1 metric with the given name. histograms maps the name
// of each metric that has a histogram to that histogram's index.
func (l *Layout) impliedEstimator(name string, histograms map[string]int) Estimator {
	if h, ok := histograms[name]; ok {
		return Estimator{Kind: Average, Index: h}
	}
	if subject, ok := strings.CutSuffix(name, ".sd"); ok {
		if h, ok := histograms[subject]; ok {
			return Estimator{Kind: Deviation, Index: l.Histograms[h]}
		}
	}
	if i := strings.LastIndex(name, ".p"); i >= 0 {
		percent, err := strconv.ParseFloat(name[i+len(".p"):], 64)
		if h, ok := histograms[name[:i]]; ok && err == nil && percent >= 0 && percent <= 100 {
			return Quantile(h, percent/100)
		}
	}
	if strings.HasSuffix(name, ".min") || strings.HasSuffix(name, ".sd") {
		return Estimator{Kind: Minimum}
	}
	return Estimator{}
}

// sameRecords reports whether a record means the same in both layouts.
func (l *Layout) sameRecords(other *Layout) bool {
	return slices.Equal(l.Metrics, other.Metrics) && slices.Equal(l.Histograms, other.Histograms) && l.Extras == other.Extras && l.Processes == other.Processes &&
		slices.EqualFunc(l.Estimators, other.Estimators, func(a, b Estimator) bool { return a.Kind == b.Kind && a.Index == b.Index && a.P == b.P })
}

func (l *Layout) append(b []byte, format Format) []byte {
	b = appendNumber(b, len(l.Metrics))
	for i, metric := range l.Metrics {
		_, hasHistogram := slices.BinarySearch(l.Histograms, i)
		b = appendFlag(appendText(b, metric), hasHistogram)
	}
	if format == Format1 {
		return b
	}
	b = appendNumber(b, l.Extras)
	for _, e := range l.Estimators {
		b = appendNumber(appendFlag(appendNumber(b, e.Kind), e.Exact), e.Index)
		switch e.Kind {
		case Percentile:
			b = appendFloats(b, e.P)
		case Unfinished:
			b = appendText(appendFloats(b, e.P), e.Advice)
		}
	}
	return b
}

func (l *Layout) parse(d *decoder, format Format) {
	for i := range d.length() {
		l.Metrics = append(l.Metrics, d.text())
		if d.flag() {
			l.Histograms = append(l.Histograms, i)
		}
	}
	if format == Format1 {
		*l = l.Format1()
		return
	}
	l.Extras = int(d.number(2*uint64(len(l.Metrics)) + 1))
	for range l.Metrics {
		e := Estimator{Kind: Kind(d.number(uint64(Unfinished))), Exact: d.flag(), Index: int(d.number(math.MaxInt32))}
		switch e.Kind {
		case Percentile:
			e.P = d.float()
		case Unfinished:
			e.P, e.Advice = d.float(), d.text()
		}
		l.Estimators = append(l.Estimators, e)
	}
	for i := range l.Estimators {
		d.require(l.isValidEstimator(i))
	}
	for _, metric := range l.Histograms {
		d.require(l.Estimators[metric].Kind == Average)
	}
}

// isValidEstimator reports whether the metric's estimator refers only to metrics, histograms and extras that
// exist, has a valid P, and keeps the Unfinished metrics last.
func (l *Layout) isValidEstimator(metric int) bool {
	switch e := l.Estimators[metric]; {
	case e.Kind != Unfinished && metric > 0 && l.Estimators[metric-1].Kind == Unfinished:
		return false
	case math.IsNaN(e.P):
		return false
	case e.Kind == Deviation:
		return e.Index < len(l.Metrics) && l.Estimators[e.Index].Kind == Average
	case e.Kind == Percentile:
		return e.Index < len(l.Histograms) && e.P > 0 && e.P < 1
	default:
		return e.Index <= l.Extras-e.Kind.Extras()
	}
}
