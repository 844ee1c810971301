package fpenv_test

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"github.com/lockstep/lockstep/sim/internal/fpenv"
)

//go:noinline
func convert[T int32 | int64](x float64) T { return T(x) }

func TestAConversionSaturatesOrIsFlagged(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	for name, saturates := range map[string]func() bool{
		"int64": func() bool { return convert[int64](1e19) == math.MaxInt64 },
		"int32": func() bool { return convert[int32](3e9) == math.MaxInt32 },
		"NaN":   func() bool { return convert[int64](math.NaN()) == 0 },
	} {
		fpenv.ClearInvalid()
		if saturated := saturates(); fpenv.Saturates && !saturated || !fpenv.Invalid() {
			t.Errorf("%s: saturated is %v, and Invalid %v", name, saturated, fpenv.Invalid())
		}
	}
	if fpenv.ClearInvalid(); convert[int64](-2.5) != -2 || fpenv.HasInvalid && fpenv.Invalid() {
		t.Error("a conversion in range counts as invalid")
	}
}

func TestArm64Fuses(t *testing.T) {
	if runtime.GOARCH == "arm64" && !fpenv.Fuses() {
		t.Error("Fuses is false")
	}
}

func Example() {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	fpenv.ClearInvalid()
	// A result that may not be the kernels' is always flagged.
	fmt.Println(convert[int64](1e300) == math.MaxInt64 || fpenv.Invalid())
	// Output: true
}
