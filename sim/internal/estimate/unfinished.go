package estimate

import (
	"fmt"
	"math"
	"strings"

	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// UnfinishedWarnings returns a warning for each metric of the kind [resultfile.Unfinished] by which
// replications 0 to n-1, taken together, have ended with too many customers still waiting.
// If there are many such metrics, one warning stands for all but the first few.
func (s *Sample) UnfinishedWarnings(n int) (warnings []string) {
	const maxWarnings = 5
	for i, e := range s.Layout.Estimators {
		if e.Kind != resultfile.Unfinished {
			continue
		}
		// The growth is those left at the end minus those carried over from the warm-up. Some of the latter
		// may have gone, so it is a lower bound on the later arrivals who are left.
		growth, arrivals := sumIgnoringNaN(s.extra(e.Index, n)), sumIgnoringNaN(s.extra(e.Index+1, n))
		if arrivals > 0 && growth/arrivals > e.P { // P is the share that is tolerated
			text := fmt.Sprintf("%s: at least %.3g%% of the arrivals were still there at the end and count in no wait, which can make the waits look too short",
				s.Layout.Metrics[i], 100*growth/arrivals)
			warnings = append(warnings, strings.TrimSuffix(text+"; "+e.Advice, "; ")+s.InScenario())
		}
	}
	if more := len(warnings) - maxWarnings; more > 1 {
		warnings = append(warnings[:maxWarnings], fmt.Sprintf("%d more of the unfinished metrics are too high%s", more, s.InScenario()))
	}
	return warnings
}

func sumIgnoringNaN(values []float64) (sum float64) {
	for _, x := range values {
		if !math.IsNaN(x) {
			sum += x
		}
	}
	return sum
}

// InScenario returns the words with which a warning names this sample's scenario.
func (s *Sample) InScenario() string {
	if s.Scenario == "" {
		return ""
	}
	return " (in scenario " + s.Scenario + ")"
}
