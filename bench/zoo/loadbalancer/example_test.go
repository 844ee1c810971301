package loadbalancer_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/bench/zoo/loadbalancer"
	"github.com/lockstep/lockstep/sim"
)

func Example() {
	result, err := loadbalancer.Run(sim.Options{Replications: 2})
	if err != nil {
		log.Fatal(err)
	}
	metric, err := result.Metric("latency")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a request takes %.2f mean services\n", metric.Mean)
	// Output: a request takes 2.32 mean services
}
