package jobshop_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/bench/zoo/jobshop"
	"github.com/lockstep/lockstep/sim"
)

func Example() {
	result, err := jobshop.Run(sim.Options{Replications: 2})
	if err != nil {
		log.Fatal(err)
	}
	metric, err := result.Metric("stations[0].utilization")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the first station is busy %.2f of the time\n", metric.Mean)
	// Output: the first station is busy 0.95 of the time
}
