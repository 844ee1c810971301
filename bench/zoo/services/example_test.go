package services_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/bench/zoo/services"
	"github.com/lockstep/lockstep/sim"
)

func Example() {
	result, err := services.Run(sim.Options{Replications: 1})
	if err != nil {
		log.Fatal(err)
	}
	metric, err := result.Metric("latency")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a request takes %.1f ms\n", metric.Mean)
	// Output: a request takes 19.3 ms
}
