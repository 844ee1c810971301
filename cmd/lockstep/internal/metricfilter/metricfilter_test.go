package metricfilter

import (
	"slices"
	"strings"
	"testing"
)

var names = []string{"station.desk.wait", "station.desk.wait.p95", "station.a.b.wait", "class.call.sojourn", "busy[0]", "busy0"}

func TestSelector(t *testing.T) {
	for patterns, want := range map[string]string{
		"":                  strings.Join(names, " "),
		"station.*.wait":    "station.desk.wait station.a.b.wait",
		"*.p95 class.*":     "station.desk.wait.p95 class.call.sojourn",
		"busy[0]":           "busy[0]",
		"busy[*":            "busy[0]",
		"busy? wait \xff (": "",
	} {
		selects := Filter(strings.Fields(patterns)).Selector()
		if got := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !selects(name) }); strings.Join(got, " ") != want {
			t.Errorf("%q selects %q, want %s", patterns, got, want)
		}
	}
}

func TestCheckSuggestsAPattern(t *testing.T) {
	for pattern, want := range map[string]string{
		"wait":             "*.wait",
		"station.desk":     "station.desk.*",
		"desk":             "*.desk.*",
		"station.*.wiat":   "station.*.wait",
		"*.sojurn":         "*.sojourn",
		"station.dsk.wait": "station.desk.wait",
	} {
		if err := (Filter{"class.*", pattern}).Check(names); err == nil || !strings.Contains(err.Error(), `did you mean "`+want+`"?`) {
			t.Errorf("%s: got %v, want a suggestion of %s", pattern, err, want)
		}
	}
}

func TestCheckExplainsCommasAndOptionalMetrics(t *testing.T) {
	for pattern, want := range map[string]string{
		"*.wait,*.sojourn": "repeat --show", "*.p99.9": "run.percentiles", "*.number.*": "number_up_to", "station.desk.class.*": "by_class",
	} {
		if err := (Filter{pattern}).Check(names); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a mention of %s", pattern, err, want)
		}
	}
}
