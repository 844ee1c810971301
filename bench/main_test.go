package bench

import (
	"flag"
	"log"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
	"github.com/lockstep/lockstep/sim"
)

// To run or list benchmarks, TestMain builds this binary again with fresh kernels, and runs that
// one instead. With the tag testkernels it builds nothing, and fails if this package's kernels are
// missing or stale. The tests need no kernels, so they do not wait for any.
func TestMain(m *testing.M) {
	flag.Parse()
	if flag.Lookup("test.bench").Value.String() != "" || flag.Lookup("test.list").Value.String() != "" {
		testkernels.Ensure(testkernels.Bench, testkernels.Zoo)
		// A package's kernels go stale together, so checking mmc also checks the kernels of functions.go.
		if err := simtest.CheckLanes(newMMC(1, 1), sim.Options{Replications: 1}); err != nil {
			log.Fatal(err)
		}
	}
	m.Run()
}
