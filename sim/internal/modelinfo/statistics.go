package modelinfo

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/procrt"
	"github.com/lockstep/lockstep/sim/internal/compiled/state"
	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A statisticField is a Tally, Histogram, Counter or Level in a model.
type statisticField struct {
	field
	*statisticKind
	readers          []reader // one for each of its metrics; the first metric has the field's own name
	weight           reader   // of its mean, such as its number of observations; nil if it has none, or has the measured time
	weightExtraIndex int      // the index of the extra (a value recorded beside the metrics) with that weight
	packsHistogram   bool     // it is a histogram whose bins go into the results
}

// A reader returns one metric of the statistic at an address, or NaN if the metric is missing.
type reader func(unsafe.Pointer, *state.Control) float64

// A statisticKind says how to restart and read one type of statistic.
type statisticKind struct {
	restart func(unsafe.Pointer, *state.Control)
	// byOption has a reader for each option that the statistic's tag may have, and its main metric under "".
	byOption map[string]reader
}

func newKind[T any](restart func(*T, *state.Control), byOption map[string]func(*T, *state.Control) float64) *statisticKind {
	k := &statisticKind{func(p unsafe.Pointer, c *state.Control) { restart((*T)(p), c) }, map[string]reader{}}
	for option, read := range byOption {
		k.byOption[option] = func(p unsafe.Pointer, c *state.Control) float64 { return read((*T)(p), c) }
	}
	return k
}

var (
	tallyKind = newKind(
		func(t *statistic.Tally, _ *state.Control) { *t = statistic.Tally{} },
		map[string]func(*statistic.Tally, *state.Control) float64{
			"":      func(t *statistic.Tally, _ *state.Control) float64 { return t.Mean() },
			"count": func(t *statistic.Tally, _ *state.Control) float64 { return t.Count() },
			"sum":   func(t *statistic.Tally, _ *state.Control) float64 { return t.Sum() },
			"min":   func(t *statistic.Tally, _ *state.Control) float64 { return t.Min() },
			"max":   func(t *statistic.Tally, _ *state.Control) float64 { return t.Max() },
			"sd": func(t *statistic.Tally, _ *state.Control) float64 {
				if t.Count() < 2 {
					return math.NaN()
				}
				return math.Sqrt(nanToInf(t.Variance()))
			},
		})

	histogramKind = &statisticKind{
		restart:  func(p unsafe.Pointer, _ *state.Control) { (*statistic.Histogram)(p).Restart() },
		byOption: tallyKind.byOption, // a Histogram's first field is a Tally
	}

	counterKind = newKind(
		func(counter *statistic.Counter, _ *state.Control) { *counter = statistic.Counter{} },
		map[string]func(*statistic.Counter, *state.Control) float64{
			"": func(counter *statistic.Counter, _ *state.Control) float64 { return nanToInf(counter.Total()) },
			"rate": func(counter *statistic.Counter, c *state.Control) float64 {
				if c.Measured() == 0 {
					return math.NaN()
				}
				return counter.Total() / c.Measured()
			},
		})

	levelKind = newKind(
		func(l *statistic.Level, c *state.Control) { l.Restart(c.Now) },
		map[string]func(*statistic.Level, *state.Control) float64{
			"": func(l *statistic.Level, c *state.Control) float64 { return nanToInf(l.Area(c.Now)) / c.Measured() },
		})

	// Each of these types of package sim is defined as the type of the same name in package statistic.
	statisticKinds = map[string]*statisticKind{"Tally": tallyKind, "Histogram": histogramKind, "Counter": counterKind, "Level": levelKind}
)

// statisticKindOf returns the kind of a type, or nil if it is no statistic.
func statisticKindOf(typ reflect.Type) *statisticKind {
	switch {
	case typ.PkgPath() == simPackage:
		return statisticKinds[typ.Name()]
	case typ == reflect.TypeFor[statistic.Tally](): // the first field of a type that a user has defined from sim.Histogram
		return tallyKind
	case typ == reflect.TypeFor[procrt.Count]():
		return countKind
	case typ == reflect.TypeFor[procrt.Durations]():
		return durationsKind
	}
	return nil
}

// nanToInf is for a sum that is NaN only if it has overflowed. A NaN would be
// taken for a missing metric, whereas an infinite one is reported as an error.
func nanToInf(x float64) float64 {
	if math.IsNaN(x) {
		return math.Inf(1)
	}
	return x
}

// addStatistic lists the statistic v, and adds a metric for itself and for each of its tag's options.
// A histogram without a percentile among them gets p50 and p95. With noMetrics, there is no metric at all.
func (in *inspector) addStatistic(v reflect.Value, f field, options []string) error {
	kind := statisticKindOf(v.Type())
	s := statisticField{field: f, statisticKind: kind}
	if kind == histogramKind {
		in.addHistogramStorage(v, f)
		if !slices.ContainsFunc(options, func(o string) bool { return strings.HasPrefix(o, "p") }) {
			options = append(slices.Clip(options), "p50", "p95")
		}
	}
	if slices.Contains(options, noMetrics) {
		in.statistics = append(in.statistics, s) // it still restarts after the warm-up
		return nil
	}
	mainMetric := len(in.Layout.Metrics)
	if count := kind.byOption["count"]; count != nil {
		s.weight, s.weightExtraIndex = count, in.addExtras(1)
	}
	if kind == histogramKind {
		s.packsHistogram = true
		in.Layout.Histograms = append(in.Layout.Histograms, mainMetric)
	}
	for _, option := range slices.Concat([]string{""}, options) {
		read := kind.reader(option)
		if read == nil {
			return fmt.Errorf("%s has the tag option %q; %s", f.name, option, kind.suggestOptions())
		}
		if err := in.addMetric(joinPath(f.name, option), in.estimator(&s, option, mainMetric)); err != nil {
			return err
		}
		s.readers = append(s.readers, read)
	}
	in.statistics = append(in.statistics, s)
	return nil
}

// addHistogramStorage lists the slices behind a histogram's negative and positive bins.
func (in *inspector) addHistogramStorage(histogram reflect.Value, at field) {
	for f, value := range histogram.Fields() {
		if statistic.IsBins(f.Type) {
			items := value.Field(0).Field(0) // the Items of its ring of counts
			in.addGrowable(items, field{container: at.container, offset: at.offset + f.Offset})
		}
	}
}

// warnOfMissingComma warns if the name in a field's tag is that of an option, as in `sim:"max"` for `sim:",max"`.
func (in *inspector) warnOfMissingComma(f reflect.StructField, name string) {
	typ := f.Type
	for depth := 0; (typ.Kind() == reflect.Array || typ.Kind() == reflect.Slice) && depth < 8; depth++ { // a slice type may be its own element
		typ = typ.Elem()
	}
	var effect string
	switch kind := statisticKindOf(typ); {
	case kind != nil && name != "" && kind.reader(name) != nil && !strings.EqualFold(name, f.Name):
		effect = "only renames its usual metric"
	case (name == "shared" || name == "label") && !contains(f.Type, isStreamOrStatistic):
		effect = "does nothing"
	default:
		return
	}
	tag := f.Tag.Get("sim")
	warning := fmt.Sprintf("the tag `sim:%q` of the field %s %s; for the option %s, write `sim:%q`, with a comma first", tag, f.Name, effect, name, ","+tag)
	if !slices.Contains(in.Warnings, warning) {
		in.Warnings = append(in.Warnings, warning)
	}
}

// estimator returns how to estimate the metric for one of a statistic's options.
// The statistic's main metric has the index mainMetric.
func (in *inspector) estimator(s *statisticField, option string, mainMetric int) resultfile.Estimator {
	if p, ok := parsePercentile(option); ok {
		return resultfile.Quantile(len(in.Layout.Histograms)-1, p)
	}
	switch {
	case s.statisticKind == levelKind || s.statisticKind == countKind || option == "rate":
		return resultfile.Estimator{Kind: resultfile.Average, Index: in.useTimeExtra()}
	case s.statisticKind == counterKind || option == "count" || option == "sum":
		return resultfile.Estimator{Kind: resultfile.Total}
	case option == "":
		return resultfile.Estimator{Kind: resultfile.Average, Index: s.weightExtraIndex}
	case option == "sd":
		return resultfile.Estimator{Kind: resultfile.Deviation, Index: mainMetric}
	case option == "min":
		return resultfile.Estimator{Kind: resultfile.Minimum}
	}
	return resultfile.Estimator{} // max is Plain
}

// parsePercentile returns 0.95 for the option p95.
func parsePercentile(option string) (p float64, ok bool) {
	number, ok := strings.CutPrefix(option, "p")
	percent, err := strconv.ParseFloat(number, 64)
	return percent / 100, ok && err == nil && percent >= 0 && percent <= 100
}

// reader returns the reader for an option, or nil if this kind of statistic has no such option.
func (k *statisticKind) reader(option string) reader {
	if p, ok := parsePercentile(option); ok && k == histogramKind {
		return func(h unsafe.Pointer, _ *state.Control) float64 { return (*statistic.Histogram)(h).Quantile(p) }
	}
	return k.byOption[option]
}

// suggestOptions returns the end of the error for an unknown option.
func (k *statisticKind) suggestOptions() string {
	names := slices.Sorted(maps.Keys(k.byOption))[1:] // without ""
	if k == histogramKind {
		names = append(names, "or p0 to p100")
	}
	if len(names) == 0 {
		return "it takes none"
	}
	return "use " + strings.Join(names, ", ")
}
