package usual_test

import (
	"fmt"

	"github.com/lockstep/lockstep/bench/zoo/usual"
)

func Example() {
	events := usual.SIR(0, func(metric string, value float64) { fmt.Printf("%s: %.0f\n", metric, value) })
	fmt.Println("events:", events)
	// Output:
	// cases: 491
	// peak: 182
	// duration: 116
	// events: 2436
}
