package modelinfo

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/lockstep/lockstep/sim/internal/compiled/state"
	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A ReportFunc calls the method Report of an addressable model.
type ReportFunc func(model reflect.Value, s *state.Sim, r *Report)

// A Report implements sim.Report. The model's method is first called on the template, to declare
// its metrics. Each later call gives their values, and must give the same metrics in the same order.
type Report struct {
	err error // the first error; later calls of Add then do nothing

	// These are used while the metrics are declared.
	inspector  *inspector
	histograms []*statistic.Histogram // the histograms that have been added

	// These are used while their values are given.
	out                   *Measurements
	expected              []reportedMetric // the metrics that are still to come
	final, skipHistograms bool
}

// A reportedMetric is one that a model's method Report has declared.
type reportedMetric struct {
	name         string
	kind         resultfile.Kind
	firstExtra   int // the index of its first extra; 0 if its kind has none
	hasHistogram bool
	dropped      bool // KeepOnly has left it out, so its value is ignored
}

// Add declares a metric, or gives its value. The histogram h may be nil. Add returns the slice in which
// the caller must store the metric's extras (the values that its [resultfile.Kind] needs, such as a weight).
// They go at its start; the rest of it belongs to other metrics.
// It returns nil if the metrics are being declared or there has been an error.
func (r *Report) Add(name string, value float64, e resultfile.Estimator, h *statistic.Histogram) (extras []float64) {
	switch {
	case r.err != nil:
	case r.inspector != nil:
		r.err = r.declare(name, e, h)
	case len(r.expected) == 0 || r.expected[0].name != name || r.expected[0].kind != e.Kind || r.expected[0].hasHistogram != (h != nil):
		r.err = fmt.Errorf("the method Report gives %s where it did not before the run; give the same metrics in the same order each time", name)
	default:
		if !r.expected[0].dropped {
			r.out.Values = append(r.out.Values, value)
		}
		if h != nil && !r.skipHistograms {
			r.out.addHistogram(h)
		}
		extras, r.expected = r.out.extras[r.expected[0].firstExtra:], r.expected[1:]
	}
	return extras
}

// wantsTimeExtra is an estimator's Index that tells declare to use the extra with the measured time.
const wantsTimeExtra = -1

// AddTimeAverage is Add for an average that is weighted by the measured time.
func (r *Report) AddTimeAverage(name string, value float64) {
	r.Add(name, value, resultfile.Estimator{Kind: resultfile.Average, Index: wantsTimeExtra}, nil)
}

// AddQuantile is Add for the quantile p of a histogram that has been added before.
func (r *Report) AddQuantile(name string, h *statistic.Histogram, p float64) {
	histogram := 0 // its index in the layout, which matters only for the declaration
	if r.isDeclaring() {
		i := slices.Index(r.histograms, h)
		if i < 0 || !(p >= 0 && p <= 1) {
			r.err = fmt.Errorf("%s is the quantile %v of a histogram; use 0 to 1, and give that histogram to AddHistogram first", name, p)
			return
		}
		histogram = len(r.inspector.Layout.Histograms) - len(r.histograms) + i
	}
	value := math.NaN()
	if !r.skipHistograms {
		value = h.Quantile(p)
	}
	r.Add(name, value, resultfile.Quantile(histogram, p), nil)
}

// Fail makes the call of Report fail with err.
func (r *Report) Fail(err error) { r.err = err }

// Final implements sim.Report.Final.
func (r *Report) Final() bool { return r.final }

// MarkExact implements sim.Report.MarkExact.
func (r *Report) MarkExact() {
	if r.isDeclaring() && len(r.inspector.reported) > 0 {
		estimators := r.inspector.Layout.Estimators
		estimators[len(estimators)-1].Exact = true
	}
}

// MarkPure implements sim.Report.MarkPure.
func (r *Report) MarkPure() {
	if r.isDeclaring() {
		r.inspector.PureReport = true
	}
}

func (r *Report) isDeclaring() bool { return r.inspector != nil && r.err == nil }

// declare adds a metric to the template.
func (r *Report) declare(name string, e resultfile.Estimator, h *statistic.Histogram) error {
	in := r.inspector
	if n := len(in.reported); n > 0 && in.reported[n-1].kind == resultfile.Unfinished && e.Kind != resultfile.Unfinished {
		return fmt.Errorf("%s comes after %s; call AddUnfinished last", name, in.reported[n-1].name)
	}
	metric := reportedMetric{name: name, kind: e.Kind, hasHistogram: h != nil}
	switch {
	case e.Index == wantsTimeExtra:
		e.Index = in.useTimeExtra()
		metric.firstExtra = e.Index
	case e.Kind.Extras() > 0:
		e.Index = in.addExtras(e.Kind.Extras())
		metric.firstExtra = e.Index
	}
	if h != nil {
		r.histograms = append(r.histograms, h)
		in.Layout.Histograms = append(in.Layout.Histograms, len(in.Layout.Metrics))
	}
	in.reported = append(in.reported, metric)
	return in.addMetric(name, e)
}

// addReportedMetrics lets the model's method Report, if it has one, declare its metrics.
func (in *inspector) addReportedMetrics() error {
	r := Report{inspector: in}
	if in.HasReport {
		in.builder.CallReport(in.Model, new(state.Sim), &r)
	}
	return r.err
}

// callReport calls the method Report of a copy of the model, for the values of its metrics.
// It turns a panic into an error, and says where in the model that was.
func (t *Template) callReport(model reflect.Value, s *state.Sim, r *Report) (where string, err error) {
	defer func() {
		if value := recover(); value != nil {
			where, err = CallSite(), PanicError(value)
		}
	}()
	r.expected = t.reported
	t.builder.CallReport(model, s, r)
	if r.err == nil && len(r.expected) > 0 {
		return "", fmt.Errorf("the method Report has left out %s; give a missing metric as NaN", r.expected[0].name)
	}
	return "", r.err
}

// ReportsMetrics reports whether the model's method Report gives any metric.
func (t *Template) ReportsMetrics() bool { return len(t.reported) > 0 }

// NumStatisticMetrics returns how many metrics come from the model's statistics. They are the first of the Layout.
// It must not be used after KeepOnly.
func (t *Template) NumStatisticMetrics() int {
	return len(t.Layout.Metrics) - len(t.reported) - len(t.resources)
}

// ReportsSums reports whether the method Report gives a total or a ratio, other than a histogram's mean.
func (t *Template) ReportsSums() bool {
	return slices.ContainsFunc(t.reported, func(r reportedMetric) bool {
		return !r.hasHistogram && (r.kind == resultfile.Total || r.kind.IsRatio())
	})
}
