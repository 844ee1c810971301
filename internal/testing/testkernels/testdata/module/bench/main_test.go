package bench

import (
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkernels"
)

func TestMain(m *testing.M) {
	testkernels.Ensure(testkernels.Bench)
	m.Run()
}
