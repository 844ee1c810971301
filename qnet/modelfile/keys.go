package modelfile

import (
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
)

// The keys of each table.
var (
	topKeys     = []string{"format", "title", "run", "day", "station", "class", "sweep"}
	dayKeys     = []string{"periods", "period"}
	stationKeys = []string{"name", "servers", "capacity", "full", "preempt", "wait_target"}
	classKeys   = []string{"name", "priority", "arrivals", "pace", "batch", "population", "enter", "service", "patience", "route"}
	runKeys     = []string{
		"horizon", "warmup", "replications", "seed", "confidence", "precision", "precision_metrics",
		"antithetic", "limit", "percentiles", "drain",
	}
)

var homes = []struct {
	where string
	keys  []string
}{
	{"at the top of the file, above the first table", []string{"format", "title"}},
	{"under [run]", runKeys},
	{"under [day]", dayKeys},
	{"under a [[station]]", stationKeys[1:]},
	{"under a [[class]]", classKeys[1:]},
}

// keyHint is the cure for a key that is not a valid one: it may be another table's.
func keyHint(key string, valid []string) string {
	for _, home := range homes {
		if slices.Contains(home.keys, strings.ToLower(key)) {
			return "it belongs " + home.where
		}
	}
	return nearest.Hint(key, valid)
}
