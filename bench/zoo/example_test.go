package zoo_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/bench/zoo"
	"github.com/lockstep/lockstep/sim"
)

func Example() {
	for _, m := range zoo.Models {
		result, err := m.Run(sim.Options{Replications: 1})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(m.Name, "ran", result.Events, "events")
	}
	// Output:
	// jobshop ran 54862 events
	// clinic ran 1334 events
	// sir ran 2484 events
	// loadbalancer ran 32967 events
	// reliability ran 16 events
	// services ran 98960 events
	// timers ran 76559 events
}
