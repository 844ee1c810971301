package suite

import (
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/sim"
)

func TestATagThatLacksItsCommaGivesAWarning(t *testing.T) {
	type statistics struct {
		Wait   sim.Histogram `sim:"p99"`
		Stays  [3]sim.Tally  `sim:"max,sd"`
		Sales  sim.Counter   `sim:"rate"`
		Rates  []float64     `sim:"shared"`
		Right  sim.Histogram `sim:",p99"`
		Sum    sim.Tally     `sim:"sum"`   // the tag only changes the case
		Orders sim.Counter   `sim:"count"` // a counter has no such option
	}
	r := simtest.Run(t, holder[statistics]{statistics{}, func(*statistics) {}}, sim.Options{Replications: 2})
	wants := []string{"`sim:\",p99\"`", "`sim:\",max,sd\"`", "`sim:\",rate\"`", "`sim:\",shared\"`"}
	if _, err := r.Metric("f.p99"); err != nil || len(r.Warnings) != len(wants) {
		t.Fatalf("got %v, and the warnings %q", err, r.Warnings)
	}
	for i, want := range wants {
		if !strings.Contains(r.Warnings[i], want) || !strings.Contains(r.String(), r.Warnings[i]) {
			t.Errorf("got %q, want %s in it and in the table", r.Warnings[i], want)
		}
	}
}
