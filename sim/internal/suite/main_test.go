package suite

import (
	"log"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
	"github.com/lockstep/lockstep/sim"
)

// TestMain runs the tests with the kernels of the models. It fails if those are missing
// or stale, since many tests would then pass as scalar Go.
func TestMain(m *testing.M) {
	testkernels.Ensure(testkernels.Suite)
	if err := simtest.CheckLanes(lawKelton{}, sim.Options{Replications: 1}); err != nil {
		log.Fatal(err)
	}
	m.Run()
}
