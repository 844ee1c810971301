package sim

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A Report takes the metrics of a model that works them out, or names them, itself.
//
// Such a model has the method Report(*Sim, *Report). That runs as ordinary Go on both
// paths, so it may use all of the language, and it must not change the model. It must
// give the same names in the same order, by the same methods, each time.
//
// A run calls it once for each replication that counts in the results. The calls come one at a
// time, in the order of the replications and then of the scenarios, unless the method calls
// [Report.MarkPure]. It is also called before the run, to learn the names: see [Report.Final].
//
// A figure that is given by Add has only its mean over the replications. The other methods
// say what a figure is made of, so that it can be [Pooled].
type Report struct {
	// These are set before the run.
	learner *dissection
	given   []*Histogram

	final          bool
	err            error
	expected       []reported // the metrics that are still to come
	values, extras []float64
	histograms     []packed
	withinBatch    bool // the reading needs no histogram and no quantile
	scratch        []resultfile.Bin
}

type reporter interface{ Report(*Sim, *Report) }

// A reported is a metric of a model's method Report.
type reported struct {
	name            string
	kind            resultfile.Kind
	extra           int // the index of its first
	histogram, kept bool
}

// Add gives a metric its value, which is NaN if it is missing.
func (r *Report) Add(name string, value float64) { r.add(name, value, resultfile.Estimator{}, nil) }

// AddCount gives a metric a count or another sum, since the warm-up.
func (r *Report) AddCount(name string, total float64) {
	r.add(name, total, resultfile.Estimator{Kind: resultfile.Total}, nil)
}

// AddTimeAverage gives a metric an average over the time since the warm-up, or a rate in
// that time. Its pooled estimate weights each replication by [Sim.Measured].
func (r *Report) AddTimeAverage(name string, value float64) {
	r.add(name, value, resultfile.Estimator{Kind: resultfile.Average, Index: sharedTime}, nil)
}

// sharedTime stands for the index of the extra that all averages over time share.
const sharedTime = -1

// AddMean gives a metric a mean since the warm-up, and its weight in the pooled estimate, such
// as the number of its observations. Unless the mean is missing, that must be positive.
func (r *Report) AddMean(name string, mean, weight float64) {
	switch extras := r.add(name, mean, resultfile.Estimator{Kind: resultfile.Average}, nil); {
	case extras == nil:
	case !math.IsNaN(mean) && !(weight > 0 && weight <= math.MaxFloat64):
		r.err = fmt.Errorf("the method Report gives %s the weight %v; use a positive one, or NaN for a mean that is missing", name, weight)
	default:
		extras[0] = weight
	}
}

// AddRatio gives a metric the ratio of two sums since the warm-up, which is missing if the
// denominator is 0. That must not be negative. The pooled estimate is the sum of all
// replications' numerators over that of their denominators.
func (r *Report) AddRatio(name string, numerator, denominator float64) {
	r.addRatio(name, numerator, denominator, resultfile.Ratio)
}

// AddShare is AddRatio for a share from 0 to 1. One that is always 0, or always 1, gets a bound.
func (r *Report) AddShare(name string, part, whole float64) {
	r.addRatio(name, part, whole, resultfile.Share)
}

func (r *Report) addRatio(name string, numerator, denominator float64, kind resultfile.Kind) {
	value, extra := numerator/denominator, denominator
	switch {
	case denominator == 0:
		value, extra = math.NaN(), numerator
	case math.IsNaN(value):
		extra = 0
	}
	extras := r.add(name, value, resultfile.Estimator{Kind: kind}, nil)
	switch {
	case extras == nil:
	case denominator < 0 || math.IsInf(denominator, 0) || math.IsInf(numerator, 0):
		r.err = fmt.Errorf("the method Report gives %s as %v over %v; use finite numbers, and no negative denominator", name, numerator, denominator)
	default:
		extras[0] = extra
	}
}

// AddHistogram gives a metric the mean of a histogram, and its observations to
// [Metric.Histogram].
func (r *Report) AddHistogram(name string, h *Histogram) {
	if extras := r.add(name, h.tally.Mean(), resultfile.Estimator{Kind: resultfile.Average}, h); extras != nil {
		extras[0] = h.tally.count
	}
}

// AddQuantile gives a metric h.Quantile(p), of a histogram that an earlier call has given to AddHistogram.
func (r *Report) AddQuantile(name string, h *Histogram, p float64) {
	e := resultfile.Quantile(0, p)
	if d := r.learner; d != nil && r.err == nil {
		i := slices.Index(r.given, h)
		if i < 0 || !(p >= 0 && p <= 1) {
			r.err = fmt.Errorf("%s is the quantile %v of a histogram; use 0 to 1, and give that histogram to AddHistogram first", name, p)
			return
		}
		e = resultfile.Quantile(len(d.layout.Histograms)-len(r.given)+i, p)
	}
	value := math.NaN()
	if !r.withinBatch {
		value = h.Quantile(p)
	}
	r.add(name, value, e, nil)
}

// MarkExact says that the metric given last has one value by construction, as the loss at
// a station without a capacity has. A 0 is then no rare event, and gets no bound. The mark is
// read once, when the model's Report is called before the run, so it may depend on the
// model's parameters alone.
func (r *Report) MarkExact() {
	if d := r.learner; d != nil && r.err == nil && len(d.reported) > 0 {
		d.layout.Estimators[len(d.layout.Estimators)-1].Exact = true
	}
}

// Final reports whether this is the one call for a replication that counts. A method that does
// more than give metrics, such as writing a row to a file, should do that only then.
//
// The other calls only ask for metrics: one before the run, those of [SuggestWarmup], and one for each
// scenario when a run repeats a replication from [Options.Out] to see that the model is the same.
// No call of a run is final if the method calls [Report.MarkPure].
func (r *Report) Final() bool { return r.final }

// MarkPure says that the model's Report does nothing but give metrics. A run then calls it as soon
// as any replication ends, on several goroutines, which is faster. A run of one replication also calls
// it at each step of [BatchMeans], so that its metrics get intervals. The mark is read before the run.
func (r *Report) MarkPure() {
	if r.learner != nil {
		r.learner.pureReport = true
	}
}

// add gives a metric its value. It returns the room for its extras, or nil before the run and after an error.
func (r *Report) add(name string, value float64, e resultfile.Estimator, h *Histogram) (extras []float64) {
	switch {
	case r.err != nil:
	case r.learner != nil:
		r.err = r.learn(name, e, h)
	case len(r.expected) == 0 || r.expected[0].name != name || r.expected[0].kind != e.Kind || r.expected[0].histogram != (h != nil):
		r.err = fmt.Errorf("the method Report gives %s where it did not before the run; give the same metrics in the same order each time", name)
	default:
		if r.expected[0].kept {
			r.values = append(r.values, value)
		}
		if h != nil {
			r.addObservations(h)
		}
		extras, r.expected = r.extras[r.expected[0].extra:], r.expected[1:]
	}
	return extras
}

func (r *Report) addObservations(h *Histogram) {
	if !r.withinBatch {
		r.histograms = append(r.histograms, h.pack(&r.scratch))
	}
}

func (r *Report) learn(name string, e resultfile.Estimator, h *Histogram) error {
	d, extra := r.learner, 0
	if n := len(d.reported); n > 0 && d.reported[n-1].kind == resultfile.Unfinished && e.Kind != resultfile.Unfinished {
		return fmt.Errorf("%s comes after %s; call AddUnfinished last", name, d.reported[n-1].name)
	}
	switch {
	case e.Index == sharedTime:
		e.Index = d.timeExtra()
		extra = e.Index
	case e.Kind.Extras() > 0:
		e.Index = d.addExtras(e.Kind.Extras())
		extra = e.Index
	}
	if h != nil {
		r.given, d.layout.Histograms = append(r.given, h), append(d.layout.Histograms, len(d.layout.Metrics))
	}
	d.reported = append(d.reported, reported{name, e.Kind, extra, h != nil, true})
	return d.metric(name, e)
}

// report notes the metrics of a model's method Report, if it has one.
func (d *dissection) report(model reflect.Value) error {
	r := Report{learner: d}
	if m, ok := reflect.TypeAssert[reporter](model.Addr()); ok {
		d.hasReport = true
		m.Report(new(Sim), &r)
	}
	return r.err
}

// fill appends the metrics of a model that has the method Report.
func (r *Report) fill(model reflect.Value, s *Sim, expected []reported) (where string, err error) {
	defer func() {
		if value := recover(); value != nil {
			where, err = blame(), causeOf(value)
		}
	}()
	r.expected, r.err = expected, nil
	m, _ := reflect.TypeAssert[reporter](model.Addr())
	if m.Report(s, r); r.err == nil && len(r.expected) > 0 {
		return "", fmt.Errorf("the method Report has left out %s; give a missing metric as NaN", r.expected[0].name)
	}
	return "", r.err
}
