package resultfile

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Layout says what a scenario's records have, and how to estimate its metrics from them.
type Layout struct {
	Metrics    []string
	Estimators []Estimator // one for each metric
	Histograms []int       // the metrics that have one, in rising order
	// Extras is the number of values that follow the metrics' own in a record.
	Extras int
}

// Width returns the number of values in a record.
func (l *Layout) Width() int { return len(l.Metrics) + l.Extras }

// A Kind is a way to estimate a metric from many replications.
type Kind int

// The kinds.
const (
	// Plain is any number. It has only its mean over the replications.
	Plain Kind = iota
	// Minimum is Plain, but a 0 does not mean that nothing has happened.
	Minimum
	// Total is Plain, and a sum over time.
	Total
	// Average has an extra: its weight, such as the number of its observations.
	Average
	// Ratio has an extra: its denominator. If that is 0 the value is NaN, and the extra is the numerator.
	Ratio
	// Share is a Ratio from 0 to 1.
	Share
	// Deviation is the standard deviation of the observations of an Average.
	Deviation
	// Percentile is one of a histogram.
	Percentile
	// Unfinished counts customers who are left at the end. It has two extras: how many
	// more those are than were there after the warm-up, and the arrivals.
	Unfinished
)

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

// An Estimator describes one metric.
type Estimator struct {
	Kind  Kind
	Exact bool // the model cannot give it another value, so it is no rare event
	// Index is that of its first extra, of a Deviation's metric, or of a Percentile's histogram.
	Index  int
	P      float64 // of a Percentile, between 0 and 1; or the share of the arrivals that may be Unfinished
	Advice string  // on Unfinished customers
}

// Quantile returns the estimator of a histogram's quantile. The extremes have no pooled estimate.
func Quantile(histogram int, p float64) Estimator {
	switch p {
	case 0:
		return Estimator{Kind: Minimum}
	case 1:
		return Estimator{}
	}
	return Estimator{Kind: Percentile, Index: histogram, P: p}
}

// Format1 returns the layout of the same scenario in format 1. That has no Unfinished
// metric, which come last, and no estimators, so these are the ones that its names
// and histograms imply. The extras are the histograms' counts.
func (l *Layout) Format1() Layout {
	end := len(l.Metrics)
	if i := slices.IndexFunc(l.Estimators, func(e Estimator) bool { return e.Kind == Unfinished }); i >= 0 {
		end = i
	}
	old := Layout{l.Metrics[:end], make([]Estimator, end), l.Histograms, len(l.Histograms)}
	histograms := map[string]int{}
	for i, metric := range l.Histograms {
		histograms[l.Metrics[metric]] = i
	}
	for i, name := range old.Metrics {
		old.Estimators[i] = old.imply(name, histograms)
	}
	return old
}

func (l *Layout) imply(name string, histograms map[string]int) Estimator {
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

// sameRecords reports whether the records of two layouts mean the same.
func (l *Layout) sameRecords(other *Layout) bool {
	return slices.Equal(l.Metrics, other.Metrics) && slices.Equal(l.Histograms, other.Histograms) && l.Extras == other.Extras &&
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
		switch b = appendNumber(appendFlag(appendNumber(b, e.Kind), e.Exact), e.Index); e.Kind {
		case Percentile:
			b = appendFloats(b, e.P)
		case Unfinished:
			b = appendText(appendFloats(b, e.P), e.Advice)
		}
	}
	return b
}

func (l *Layout) parse(f *fields, format Format) {
	for i := range f.length() {
		if l.Metrics = append(l.Metrics, f.text()); f.flag() {
			l.Histograms = append(l.Histograms, i)
		}
	}
	if format == Format1 {
		*l = l.Format1()
		return
	}
	l.Extras = int(f.number(2 * uint64(len(l.Metrics))))
	for range l.Metrics {
		e := Estimator{Kind: Kind(f.number(uint64(Unfinished))), Exact: f.flag(), Index: int(f.number(math.MaxInt32))}
		switch e.Kind {
		case Percentile:
			e.P = f.float()
		case Unfinished:
			e.P, e.Advice = f.float(), f.text()
		}
		l.Estimators = append(l.Estimators, e)
	}
	for i := range l.Estimators {
		f.require(l.sound(i))
	}
	for _, metric := range l.Histograms {
		f.require(l.Estimators[metric].Kind == Average)
	}
}

// sound reports whether an estimator refers only to what the layout has.
func (l *Layout) sound(metric int) bool {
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
