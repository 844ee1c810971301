package modelfile

import (
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
)

// The keys that each table may have. The package's documentation says how to add one.
var (
	topKeys     = []string{"format", "title", "run", "day", "station", "class", "sweep"}
	dayKeys     = []string{"periods", "period"}
	branchKeys  = []string{"p", "to", "shortest", "ties", "class"}
	stationKeys = []string{
		"name", "servers", "capacity", "full", "preempt", "wait_target", "discipline", "shift_end", "by_class", "number_up_to",
	}
	classKeys = []string{
		"name", "priority", "arrivals", "pace", "batch", "population", "initial", "enter", "service", "patience", "route",
		"baulk", "on_loss", "on_baulk", "on_renege",
	}
	runKeys = []string{
		"horizon", "warmup", "replications", "seed", "confidence", "precision", "precision_metrics",
		"antithetic", "limit", "percentiles", "drain",
	}
)

// canonical returns a keyword as the lists of keys spell it.
func canonical(key string) string {
	switch key = strings.ToLower(key); key {
	case "balk":
		return "baulk"
	case "on_balk":
		return "on_baulk"
	}
	return key
}

// keyLocations says where each key belongs, for the hint about a key that is in the wrong table.
// It leaves out name, the first key of a station and of a class, which belongs in both.
var keyLocations = []struct {
	where string
	keys  []string
}{
	{"at the top of the file, above the first table", []string{"format", "title"}},
	{"under [run]", runKeys},
	{"under [day]", dayKeys},
	{"under a [[station]]", stationKeys[1:]},
	{"under a [[class]]", classKeys[1:]},
	{`in a route, as in { shortest = ["a", "b"], ties = "random" }`, []string{"ties"}},
}

// keyHint returns the suggestion for a key that is not among valid: the key that it is a synonym of, the
// table where it belongs, or else the nearest valid key.
func keyHint(key string, valid []string) string {
	meant := synonymsOf(key)
	if slices.Contains(meant, "class") && slices.Contains(valid, "route") {
		return `a route changes the class, as in route.desk = { to = "back", class = "other" }`
	}
	if hint := suggest(meant, valid); hint != "" {
		return hint
	}
	for _, location := range keyLocations {
		if slices.Contains(location.keys, canonical(key)) {
			return "it belongs " + location.where
		}
		if hint := suggest(meant, location.keys); hint != "" && !nearest.Near(key, valid) {
			return hint + " That belongs " + location.where
		}
	}
	return nearest.Hint(key, valid)
}
