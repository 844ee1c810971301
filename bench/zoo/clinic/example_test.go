package clinic_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/bench/zoo/clinic"
	"github.com/lockstep/lockstep/sim"
)

func Example() {
	result, err := clinic.Run(sim.Options{Replications: 20})
	if err != nil {
		log.Fatal(err)
	}
	metric, err := result.Metric("throughput")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f patients go home in a day\n", metric.Mean)
	// Output: 198.2 patients go home in a day
}
