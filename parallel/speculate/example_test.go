package speculate_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/parallel/speculate"
)

// Two processors take turns at being the busier one. The trace gains more than the model,
// which does not know that a light iteration always comes before a heavy one.
func Example() {
	var work [][]float64
	for range 500 {
		work = append(work, []float64{30, 10}, []float64{10, 30})
	}
	a, err := speculate.Analyze(work, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("busiest processor: %.1f events; speculating, %.1f in the trace and %.1f in the model\n", a.MaxW, a.Trace.MaxV, a.Model.MaxV)

	ms := speculate.Costs{Unit: 0.001, Overhead: 0.005}
	fmt.Printf("%.0f ms on one processor, %.0f ms on two, %.0f ms with speculation\n",
		a.SerialTime(ms), a.RunTime(ms, a.MaxW), a.RunTime(ms, a.Model.MaxV))
	// Output:
	// busiest processor: 30.0 events; speculating, 23.3 in the trace and 25.0 in the model
	// 40 ms on one processor, 35 ms on two, 30 ms with speculation
}
