package sim

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A statistic is a Tally, Histogram, Counter or Level in a model.
type statistic struct {
	part
	*statisticKind
	metrics []reader // the first has the statistic's own name
	// histogram says that it is one which the results have, and counted that an extra has its count.
	histogram, counted bool
	countIndex         int
}

// A reader returns a metric of the statistic at an address, or NaN if it is missing.
type reader func(unsafe.Pointer, *Sim) float64

type statisticKind struct {
	restart func(unsafe.Pointer, *Sim)
	// readers has the statistic's own metric under "", and those of its tag's options.
	readers map[string]reader
}

func kindOf[T any](restart func(*T, *Sim), readers map[string]func(*T, *Sim) float64) *statisticKind {
	k := &statisticKind{func(p unsafe.Pointer, s *Sim) { restart((*T)(p), s) }, map[string]reader{}}
	for name, read := range readers {
		k.readers[name] = func(p unsafe.Pointer, s *Sim) float64 { return read((*T)(p), s) }
	}
	return k
}

var (
	tallyKind = kindOf(func(t *Tally, _ *Sim) { *t = Tally{} }, map[string]func(*Tally, *Sim) float64{
		"":      func(t *Tally, _ *Sim) float64 { return t.Mean() },
		"count": func(t *Tally, _ *Sim) float64 { return t.count },
		"sum":   func(t *Tally, _ *Sim) float64 { return t.Sum() },
		"sd": func(t *Tally, _ *Sim) float64 {
			if t.count < 2 {
				return math.NaN()
			}
			return math.Sqrt(finite(t.Variance()))
		},
		"min": func(t *Tally, _ *Sim) float64 { return t.Min() },
		"max": func(t *Tally, _ *Sim) float64 { return t.Max() },
	})
	// A Histogram starts with its Tally.
	histogramKind = &statisticKind{func(p unsafe.Pointer, _ *Sim) { (*Histogram)(p).restart() }, tallyKind.readers}
	counterKind   = kindOf(func(c *Counter, _ *Sim) { *c = Counter{} }, map[string]func(*Counter, *Sim) float64{
		"": func(c *Counter, _ *Sim) float64 { return finite(c.total) },
		"rate": func(c *Counter, s *Sim) float64 {
			if s.Measured() == 0 {
				return math.NaN()
			}
			return c.total / s.Measured()
		},
	})
	levelKind = kindOf(func(l *Level, s *Sim) { l.area, l.since = 0, s.Now() }, map[string]func(*Level, *Sim) float64{
		"": func(l *Level, s *Sim) float64 { return finite(l.areaAt(s.Now())) / s.Measured() },
	})

	statisticKinds = map[reflect.Type]*statisticKind{
		reflect.TypeFor[Tally]():     tallyKind,
		reflect.TypeFor[Histogram](): histogramKind,
		reflect.TypeFor[Counter]():   counterKind,
		reflect.TypeFor[Level]():     levelKind,
	}
)

// finite turns the NaN of an overflow, which would pass for a missing value, into an infinity, which is refused.
func finite(x float64) float64 {
	if math.IsNaN(x) {
		return math.Inf(1)
	}
	return x
}

func (d *dissection) statistic(v reflect.Value, p part, options []string) error {
	kind := statisticKinds[v.Type()]
	s := statistic{part: p, statisticKind: kind}
	if kind == histogramKind {
		h := (*Histogram)(v.Addr().UnsafePointer())
		d.noteManaged(reflect.ValueOf(h.negative.counts.items), part{block: p.block, offset: p.offset + unsafe.Offsetof(h.negative)})
		d.noteManaged(reflect.ValueOf(h.positive.counts.items), part{block: p.block, offset: p.offset + unsafe.Offsetof(h.positive)})
		if !slices.ContainsFunc(options, func(o string) bool { return strings.HasPrefix(o, "p") }) {
			options = append(slices.Clip(options), "p50", "p95")
		}
	}
	if options = slices.Insert(slices.Clone(options), 0, ""); slices.Contains(options, silent) {
		options = nil
	}
	first := len(d.layout.Metrics)
	if s.counted = len(options) > 0 && (kind == tallyKind || kind == histogramKind); s.counted {
		s.countIndex = d.addExtras(1)
	}
	if s.histogram = s.counted && kind == histogramKind; s.histogram {
		d.layout.Histograms = append(d.layout.Histograms, first)
	}
	for _, option := range options {
		read, name := kind.reader(option), join(p.name, option)
		if read == nil {
			return fmt.Errorf("%s has the tag option %q; %s", p.name, option, kind.choices())
		}
		if err := d.metric(name, d.estimator(&s, option, first)); err != nil {
			return err
		}
		s.metrics = append(s.metrics, read)
	}
	d.statistics = append(d.statistics, s)
	return nil
}

// checkTagName warns if the name in a field's tag is one of its options, as in a tag that lacks its comma.
func (d *dissection) checkTagName(f reflect.StructField, name string) {
	typ := f.Type
	for depth := 0; (typ.Kind() == reflect.Array || typ.Kind() == reflect.Slice) && depth < 8; depth++ { // a slice type may be its own element
		typ = typ.Elem()
	}
	var effect string
	switch kind := statisticKinds[typ]; {
	case kind != nil && name != "" && kind.reader(name) != nil && !strings.EqualFold(name, f.Name):
		effect = "only renames its usual metric"
	case (name == "shared" || name == "label") && !holds(f.Type, false, isManaged):
		effect = "does nothing"
	default:
		return
	}
	tag := f.Tag.Get("sim")
	warning := fmt.Sprintf("the tag `sim:%q` of the field %s %s; for the option %s, write `sim:%q`, with a comma first", tag, f.Name, effect, name, ","+tag)
	if !slices.Contains(d.warnings, warning) {
		d.warnings = append(d.warnings, warning)
	}
}

// estimator returns that of a valid option of a statistic, whose own metric has the index first.
func (d *dissection) estimator(s *statistic, option string, first int) resultfile.Estimator {
	if p, ok := parsePercentile(option); ok {
		return resultfile.Quantile(len(d.layout.Histograms)-1, p)
	}
	switch {
	case s.statisticKind == levelKind || option == "rate":
		return resultfile.Estimator{Kind: resultfile.Average, Index: d.timeExtra()}
	case s.statisticKind == counterKind || option == "count" || option == "sum":
		return resultfile.Estimator{Kind: resultfile.Total}
	case option == "":
		return resultfile.Estimator{Kind: resultfile.Average, Index: s.countIndex}
	case option == "sd":
		return resultfile.Estimator{Kind: resultfile.Deviation, Index: first}
	case option == "min":
		return resultfile.Estimator{Kind: resultfile.Minimum}
	}
	return resultfile.Estimator{}
}

// parsePercentile returns 0.95 for p95.
func parsePercentile(option string) (p float64, ok bool) {
	number, ok := strings.CutPrefix(option, "p")
	percent, err := strconv.ParseFloat(number, 64)
	return percent / 100, ok && err == nil && percent >= 0 && percent <= 100
}

func (k *statisticKind) reader(option string) reader {
	if p, ok := parsePercentile(option); ok && k == histogramKind {
		return func(h unsafe.Pointer, _ *Sim) float64 { return (*Histogram)(h).Quantile(p) }
	}
	return k.readers[option]
}

func (k *statisticKind) choices() string {
	names := slices.Sorted(maps.Keys(k.readers))[1:]
	if k == histogramKind {
		names = append(names, "or p0 to p100")
	}
	if len(names) == 0 {
		return "it takes none"
	}
	return "use " + strings.Join(names, ", ")
}
