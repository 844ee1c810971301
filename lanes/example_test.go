package lanes_test

import (
	"fmt"

	"github.com/lockstep/lockstep/lanes"
)

// Each lane leaves this loop after its own number of iterations. The loop runs while any lane is active.
func Example() {
	x, limit := []int64{1, 3, 50, 200}, []int64{100, 100, 100, 100}
	active := lanes.All(len(x))
	for lanes.Less(active, active, x, limit) {
		lanes.Add(active, x, x, x)
	}
	fmt.Println(x)
	// Output: [128 192 100 200]
}

func ExampleGather() {
	rates, rate := []float64{0.5, 1.5, 2.5}, make([]float64, 4)
	active := lanes.All(4)
	active.Clear(2)
	lanes.Gather(active, rate, rates, []int64{2, 0, -1, 1})
	fmt.Println(active, rate)
	// Output: 1101 [2.5 0.5 0 1.5]
}
