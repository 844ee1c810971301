package sim

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
	"github.com/lockstep/lockstep/sim/internal/modelinfo"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A Report collects the metrics that a model computes, or names, by itself.
//
// Such a model has the method Report(*Sim, *Report). That method is never compiled into
// kernels, so it may use all of the language, and it must not change the model. It must
// give the same names in the same order, by the same methods, each time.
//
// A run calls it once for each replication that counts in the results. The calls come one at a
// time, in the order of the replications and then of the scenarios, unless the method calls
// [Report.MarkPure]. It is also called before the run, to learn the names: see [Report.Final].
//
// A figure that is given by Add has only its mean over the replications. The other methods
// say what a figure is made of, so that it can be [Pooled].
type Report modelinfo.Report

// inner returns the implementation. Its method Add returns the slice for a metric's extras: the values
// besides the metric, such as a weight, that its pooled estimate needs.
func (r *Report) inner() *modelinfo.Report { return (*modelinfo.Report)(r) }

// Add gives a metric its value, which is NaN if it is missing.
func (r *Report) Add(name string, value float64) {
	r.inner().Add(name, value, resultfile.Estimator{}, nil)
}

// AddCount gives a metric a count or another sum, since the end of the warm-up.
func (r *Report) AddCount(name string, total float64) {
	r.inner().Add(name, total, resultfile.Estimator{Kind: resultfile.Total}, nil)
}

// AddTimeAverage gives a metric an average over the time since the end of the warm-up, or a rate in
// that time. Its pooled estimate weights each replication by [Sim.Measured].
func (r *Report) AddTimeAverage(name string, value float64) {
	r.inner().AddTimeAverage(name, value)
}

// AddMean gives a metric a mean since the end of the warm-up, and its weight in the pooled estimate, such
// as the number of its observations. Unless the mean is missing, the weight must be positive.
func (r *Report) AddMean(name string, mean, weight float64) {
	switch extras := r.inner().Add(name, mean, resultfile.Estimator{Kind: resultfile.Average}, nil); {
	case extras == nil:
	case !math.IsNaN(mean) && !(weight > 0 && weight <= math.MaxFloat64):
		r.inner().Fail(fmt.Errorf("the method Report gives %s the weight %v; use a positive one, or NaN for a mean that is missing", name, weight))
	default:
		extras[0] = weight
	}
}

// AddRatio gives a metric the ratio of two sums since the end of the warm-up, which is missing if the
// denominator is 0. The denominator must not be negative. The pooled estimate is the sum of all
// replications' numerators over the sum of their denominators.
func (r *Report) AddRatio(name string, numerator, denominator float64) {
	r.addRatio(name, numerator, denominator, resultfile.Ratio)
}

// AddShare is AddRatio for a share from 0 to 1. A share that is always 0, or always 1, gets a [Rarity.Bound].
func (r *Report) AddShare(name string, part, whole float64) {
	r.addRatio(name, part, whole, resultfile.Share)
}

func (r *Report) addRatio(name string, numerator, denominator float64, kind resultfile.Kind) {
	value, extra := numerator/denominator, denominator // see resultfile.Ratio for the extra
	switch {
	case denominator == 0:
		value, extra = math.NaN(), numerator
	case math.IsNaN(value):
		extra = 0
	}
	extras := r.inner().Add(name, value, resultfile.Estimator{Kind: kind}, nil)
	switch {
	case extras == nil:
	case denominator < 0 || math.IsInf(denominator, 0) || math.IsInf(numerator, 0):
		r.inner().Fail(fmt.Errorf("the method Report gives %s as %v over %v; use finite numbers, and no negative denominator", name, numerator, denominator))
	default:
		extras[0] = extra
	}
}

// AddHistogram gives a metric the mean of a histogram, and its observations to
// [Metric.Histogram].
func (r *Report) AddHistogram(name string, h *Histogram) {
	if extras := r.inner().Add(name, h.Tally().Mean(), resultfile.Estimator{Kind: resultfile.Average}, (*statistic.Histogram)(h)); extras != nil {
		extras[0] = statistic.Tally(h.Tally()).Count()
	}
}

// AddQuantile gives a metric h.Quantile(p), of a histogram that an earlier call has given to AddHistogram.
func (r *Report) AddQuantile(name string, h *Histogram, p float64) {
	r.inner().AddQuantile(name, (*statistic.Histogram)(h), p)
}

// Unfinished counts the customers who are still at some place when a replication
// ends, and whose waits are therefore not measured.
type Unfinished struct {
	Left      float64 // there at the end
	CarriedIn float64 // there when the warm-up ended
	Arrivals  float64 // since the end of the warm-up

	// Advice and Strict are read once, when the model's Report is called before the run.
	Advice string // is added to the warning
	Strict bool   // nobody should be left, so any number above 0 brings the warning
}

// AddUnfinished gives a metric the number u.Left. The result has a warning if, in all
// replications together, those left minus those carried in are over 2% of the arrivals.
// Such metrics must be the last that a model gives.
func (r *Report) AddUnfinished(name string, u Unfinished) {
	e := resultfile.Estimator{Kind: resultfile.Unfinished, P: modelinfo.MaxUnfinishedShare, Advice: u.Advice}
	if u.Strict {
		e.P = 0
	}
	if extras := r.inner().Add(name, u.Left, e, nil); extras != nil {
		extras[0], extras[1] = u.Left-u.CarriedIn, u.Arrivals
	}
}

// MarkExact says that the metric given last has one value by construction, as the loss at
// a station without a capacity has. A 0 is then not taken for a [Rarity]. The mark is
// read once, when the model's Report is called before the run, so it may depend on the
// model's parameters alone.
func (r *Report) MarkExact() { r.inner().MarkExact() }

// Final reports whether this is the one call of Report that a replication in the results gets. A method that does
// more than give metrics, such as writing a row to a file, should do that only then.
//
// The other calls only ask for metrics: one before the run, those of [SuggestWarmup], and one for each
// scenario when a run repeats a replication from [Options.Out] to see that the model is the same.
// No call of a run is final if the method calls [Report.MarkPure].
func (r *Report) Final() bool { return r.inner().Final() }

// MarkPure says that the model's Report does nothing but give metrics, and uses no random stream, not even a copy of one.
// A run then calls it as soon as any replication ends, on several goroutines, which is faster.
// A run of one replication also calls it at each reading for [BatchMeans], so that its metrics get intervals.
// The mark is read before the run.
func (r *Report) MarkPure() { r.inner().MarkPure() }
