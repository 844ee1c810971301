package sir_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/bench/zoo/sir"
	"github.com/lockstep/lockstep/sim"
)

func Example() {
	result, err := sir.Run(sim.Options{Replications: 20})
	if err != nil {
		log.Fatal(err)
	}
	metric, err := result.Metric("peak")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("at the peak, %.1f people are ill\n", metric.Mean)
	// Output: at the peak, 212.6 people are ill
}
