package timers_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/bench/zoo/timers"
	"github.com/lockstep/lockstep/sim"
)

func Example() {
	result, err := timers.Run(sim.Options{Replications: 1})
	if err != nil {
		log.Fatal(err)
	}
	metric, err := result.Metric("expired")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("connections expire %.0f times\n", metric.Mean)
	// Output: connections expire 3452 times
}
