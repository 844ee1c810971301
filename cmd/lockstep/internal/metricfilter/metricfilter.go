// Package metricfilter selects metrics by the patterns of the flag --show.
package metricfilter

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/sim"
)

// A Filter is a list of patterns. In a pattern, * stands for any text, dots included. Every other
// character stands for itself, since a metric's name may contain brackets. An empty Filter selects
// every metric.
type Filter []string

// Selector returns a function that reports whether the filter selects the metric with a given name.
func (f Filter) Selector() func(name string) bool {
	if len(f) == 0 {
		return func(string) bool { return true }
	}
	var alternatives []string
	for _, pattern := range f {
		quoted := regexp.QuoteMeta(strings.ToValidUTF8(pattern, "\uFFFD"))
		alternatives = append(alternatives, strings.ReplaceAll(quoted, `\*`, ".*"))
	}
	re := regexp.MustCompile("^(?s:" + strings.Join(alternatives, "|") + ")$")
	// A name that is copied from the table has its control characters escaped.
	return func(name string) bool { return re.MatchString(name) || re.MatchString(escape.Line(name)) }
}

// Apply returns copies of the results that hold only the selected metrics. An empty filter returns
// the results themselves.
func (f Filter) Apply(results sim.Results) (filtered sim.Results) {
	if len(f) == 0 {
		return results
	}
	selects := f.Selector()
	for _, r := range results {
		c := *r
		c.Metrics = slices.DeleteFunc(slices.Clone(r.Metrics), func(m sim.Metric) bool { return !selects(m.Name) })
		filtered = append(filtered, &c)
	}
	return filtered
}

// Check returns an error, with a suggestion, for the first pattern that matches none of names.
func (f Filter) Check(names []string) error {
	for _, pattern := range f {
		if !matchesAny(pattern, names) {
			return fmt.Errorf("no metric matches %s; %s", nearest.Quote(pattern), suggestion(pattern, names))
		}
	}
	return nil
}

func matchesAny(pattern string, names []string) bool {
	return slices.ContainsFunc(names, Filter{pattern}.Selector())
}

// suggestion proposes a pattern that is like the given one, and matches some of names.
func suggestion(pattern string, names []string) string {
	if parts := strings.Split(pattern, ","); len(parts) > 1 && matchesAny(parts[0], names) {
		return "a comma does not separate patterns, so repeat --show for each"
	}
	for _, widened := range []string{"*." + pattern, pattern + ".*", "*." + pattern + ".*"} {
		if matchesAny(widened, names) {
			return fmt.Sprintf("a pattern must match the whole name, so did you mean %s?", nearest.Quote(widened))
		}
	}
	// The candidates are the names, and each name with a run of its dotted parts replaced by a star.
	candidates := map[string]bool{}
	for _, name := range names {
		candidates[name] = true
		parts := strings.Split(name, ".")
		for start := range parts {
			for end := start + 1; end <= len(parts) && end-start < len(parts); end++ {
				candidates[strings.Join(slices.Concat(parts[:start], []string{"*"}, parts[end:]), ".")] = true
			}
		}
	}
	return nearest.Hint(pattern, slices.Sorted(maps.Keys(candidates))) + optionalMetricNote(pattern)
}

// optionalMetrics pairs the patterns that ask for a metric which a model file must enable with how to do that.
var optionalMetrics = []struct {
	asks *regexp.Regexp
	note string
}{
	{regexp.MustCompile(`(^|[.*])p[0-9.]+$`), "the model file's key run.percentiles says which percentiles are measured"},
	{regexp.MustCompile(`(^|[.*])number\.([0-9]+|more|\*)$`), "a station's key number_up_to says for which numbers it has a metric"},
	{regexp.MustCompile(`.\.class\.`), "a station has metrics for each class only with by_class = true"},
}

// optionalMetricNote returns the end of the error for a pattern that asks for a metric which the model does not measure.
func optionalMetricNote(pattern string) string {
	var notes []string
	for _, m := range optionalMetrics {
		if m.asks.MatchString(pattern) {
			notes = append(notes, m.note)
		}
	}
	if notes == nil {
		return ""
	}
	return " (" + strings.Join(notes, "; ") + ")"
}
