package clock

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestTicksOfAMachineThatHasBeenUpForYears(t *testing.T) {
	const uptime = 3*365*24*time.Hour + 500*time.Millisecond
	for _, frequency := range []int64{3_579_546, 10_000_000, 3_000_000_000} {
		ticks := int64(uptime/time.Second)*frequency + frequency/2
		if got := time.Duration(fromTicks(ticks, frequency)); got != uptime {
			t.Errorf("at %d Hz: got %v, want %v", frequency, got, uptime)
		}
	}
}

func TestTheClockAdvances(t *testing.T) {
	start := Now()
	time.Sleep(20 * time.Millisecond)
	if got := Since(start); got <= 0 {
		t.Errorf("after a sleep, %v have passed", got)
	}
}

func TestNoTimingUsesGosClock(t *testing.T) {
	// These may use Go's clock, because they need the time of day or measure whole seconds.
	allowed := []string{"internal/system/clock", "sim/internal/resultfile", "cmd/lockstep/internal/terminal/meter.go"}
	module, reading := os.DirFS("../../.."), regexp.MustCompile(`\btime\.(Now|Since)\(`)
	err := fs.WalkDir(module, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") || strings.Contains(name, "_gen") ||
			strings.Contains(name, "testdata") || slices.Contains(allowed, name) || slices.Contains(allowed, path.Dir(name)) {
			return err
		}
		text, err := fs.ReadFile(module, name)
		if reading.Match(text) {
			t.Errorf("%s reads Go's clock, which is coarse on Windows; use package clock", name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
