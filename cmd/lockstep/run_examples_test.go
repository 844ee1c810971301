package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestTheExamplesOfTheRulesRunAndHaveReports(t *testing.T) {
	for example, c := range map[string]struct{ metric, onPage string }{
		"baulking":     {"station.cart.baulk", "Baulking and retries"},
		"by-class":     {"station.doctors.class.urgent.wait.p95", "Number present at doctors"},
		"class-change": {"class.rework.sojourn", "15% as rework"},
		"discipline":   {"station.clerk.wait.p99", "lifo"},
		"initial":      {"station.counter.wait", "at time 0"},
		"random-ties":  {"station.right.utilization", "with random ties"},
		"retries":      {"station.redial.number", "90% if turned away"},
		"sequence":     {"network.drain_time", "a sequence of 8 arrivals"},
		"sharing":      {"class.page.sojourn", "processor sharing"},
		"shift-end":    {"station.bench.interruptions", "Interruptions"},
	} {
		t.Run(example, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "report.html")
			status, table, stderr := lockstep(t, "run ../../examples/"+example+".toml --replications 2 --show "+c.metric+" --report "+path)
			if status != 0 {
				t.Fatalf("status %d: %s", status, stderr)
			}
			page, err := os.ReadFile(path)
			testkit.Must(t, err)
			if !strings.Contains(table, c.metric) || !strings.Contains(string(page), c.onPage) || strings.Contains(string(page), "NaN") {
				t.Errorf("want %q and no NaN on the page, and %s in\n%s", c.onPage, c.metric, table)
			}
		})
	}
}
