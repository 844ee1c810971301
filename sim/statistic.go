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
)

// A statistic is a Tally, Histogram, Counter or Level in a model.
type statistic struct {
	part
	*statisticKind
	metrics []reader // the first has the statistic's own name
	pooled  bool     // it is a Histogram that the results have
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

	statisticKinds = map[reflect.Type]*statisticKind{
		reflect.TypeFor[Tally]():     tallyKind,
		reflect.TypeFor[Histogram](): histogramKind,
		reflect.TypeFor[Counter](): kindOf(func(c *Counter, _ *Sim) { *c = Counter{} }, map[string]func(*Counter, *Sim) float64{
			"": func(c *Counter, _ *Sim) float64 { return finite(c.total) },
			"rate": func(c *Counter, s *Sim) float64 {
				if s.Measured() == 0 {
					return math.NaN()
				}
				return c.total / s.Measured()
			},
		}),
		reflect.TypeFor[Level](): kindOf(func(l *Level, s *Sim) { l.area, l.since = 0, s.Now() }, map[string]func(*Level, *Sim) float64{
			"": func(l *Level, s *Sim) float64 { return finite(l.areaAt(s.Now())) / s.Measured() },
		}),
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
	for _, option := range options {
		read, name := kind.reader(option), join(p.name, option)
		if read == nil {
			return fmt.Errorf("%s has the tag option %q; %s", p.name, option, kind.choices())
		}
		if err := d.metric(name, kind == histogramKind && option == ""); err != nil {
			return err
		}
		s.metrics = append(s.metrics, read)
	}
	s.pooled = kind == histogramKind && len(options) > 0
	d.statistics = append(d.statistics, s)
	return nil
}

func (k *statisticKind) reader(option string) reader {
	number, percentile := strings.CutPrefix(option, "p")
	if p, err := strconv.ParseFloat(number, 64); percentile && k == histogramKind && err == nil && p >= 0 && p <= 100 {
		return func(h unsafe.Pointer, _ *Sim) float64 { return (*Histogram)(h).Quantile(p / 100) }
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
