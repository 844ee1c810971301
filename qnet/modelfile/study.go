package modelfile

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/sim"
)

// A Study is everything that a model file describes: its networks, and how to run them.
type Study struct {
	Title   string // the key title, or else the file's name
	Options sim.Options
	// Scenarios has a network for each combination of the factors' values. The last
	// factor changes fastest. Without factors there is one, which has no name.
	Scenarios []sim.Scenario[qnet.Network]
	Factors   []Factor
	// Files are the CSV files that the model names, in order of their paths.
	Files []string
	// Warnings are about what can run but is probably a mistake, such as an overloaded station.
	// The Options have them too, and pass them on to the results.
	Warnings []string
}

// CheckMetrics returns an error, with a suggestion, if some scenario lacks one of the named metrics.
func (s *Study) CheckMetrics(names []string) error {
	if len(names) == 0 {
		return nil
	}
	for _, scenario := range s.Scenarios {
		valid := scenario.Model.Metrics()
		for _, name := range names {
			switch {
			case slices.Contains(valid, name):
			case slices.ContainsFunc(s.Scenarios, func(other sim.Scenario[qnet.Network]) bool { return slices.Contains(other.Model.Metrics(), name) }):
				return fmt.Errorf("scenario %q has no metric %q; name one that all scenarios have", scenario.Name, name)
			default:
				return fmt.Errorf("unknown metric %q; %s", name, nearest.Hint(name, valid))
			}
		}
	}
	return nil
}

// A Factor is a key that takes several values in turn.
type Factor struct {
	Key    string   // such as station.desk.servers
	Values []string // as in the scenarios' names
}
