package suite

import (
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkernels"
)

// TestMain runs the tests with the kernels of the models.
func TestMain(m *testing.M) {
	testkernels.Ensure(testkernels.ProcessSuite)
	m.Run()
}
