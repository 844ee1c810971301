package unified_test

import (
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/lockstep/lockstep/unified"
)

func ExampleFitSpeedup() {
	model, err := unified.FitSpeedup([]unified.Sample{
		{MeanLoops: 2, MaxLoops: 4, Scalar: 26, Unified: 13},
		{MeanLoops: 4, MaxLoops: 6, Scalar: 42, Unified: 17},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", model)
	fmt.Println(model.Speedup(5, 10), model.Approximate(6, 8), model.Gamma())
	// Output:
	// {C1:10 C2:8 C3:5 C4:2}
	// 2 3 4
}

func TestFitGivesNoNegativeCost(t *testing.T) {
	for _, c := range []struct {
		samples []unified.Sample
		want    unified.SpeedupModel
	}{
		{[]unified.Sample{{2, 4, 10, 8}}, unified.SpeedupModel{C2: 5, C4: 2}},
		// The scalar line would start below 0, and the unified one would fall.
		{[]unified.Sample{{1, 1, 1, 4}, {2, 2, 7, 3}}, unified.SpeedupModel{C2: 3, C4: 2}},
	} {
		if got, err := unified.FitSpeedup(c.samples); err != nil || got != c.want {
			t.Errorf("%v: got %+v and the error %v, want %+v", c.samples, got, err, c.want)
		}
	}
}

func TestFitRejectsUselessSamples(t *testing.T) {
	for _, samples := range [][]unified.Sample{nil, {{0, 1, 1, 1}}, {{1, 1, 1, 1}, {1, 1, math.NaN(), 1}}, {{1, 1, 1, math.Inf(1)}}} {
		if _, err := unified.FitSpeedup(samples); err == nil {
			t.Errorf("%v: got no error", samples)
		}
	}
}
