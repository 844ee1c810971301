package reliability_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/bench/zoo/reliability"
	"github.com/lockstep/lockstep/sim"
)

func Example() {
	result, err := reliability.Run(sim.Options{Replications: 1000})
	if err != nil {
		log.Fatal(err)
	}
	metric, err := result.Metric("failures")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f disks fail in ten years\n", metric.Mean)
	// Output: 7.92 disks fail in ten years
}
