package qnet_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

func Example() {
	clinic := qnet.Network{
		Stations: []qnet.Station{{Name: "nurse", Servers: 2}, {Name: "doctor", Servers: 1}},
		Classes: []qnet.Class{{
			Name: "patient", Arrivals: random.Exponential(6), Enter: qnet.To("nurse"),
			Service: map[string]random.Distribution{"nurse": random.Lognormal(10, 4), "doctor": random.Erlang(3, 15)},
			Route:   map[string]qnet.Route{"nurse": {{P: 0.3, To: []string{"doctor"}}}},
		}},
	}
	scenarios := sim.Sweep(clinic, sim.Vary("nurses", func(n *qnet.Network, servers int) { n.Stations[0].Servers = servers }, 2, 3))
	results, err := qnet.Compare(context.Background(), scenarios, sim.Options{Horizon: 480, Replications: 200})
	if err != nil {
		log.Fatal(err)
	}
	saving, err := results[0].Minus(results[1], "class.patient.sojourn")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("a third nurse saves", saving, "minutes")
	// Output: a third nurse saves 8.20 ± 0.88 minutes
}

func ExampleReplay() {
	shop := qnet.Network{
		Stations: []qnet.Station{{Name: "till", Servers: 1}},
		Classes: []qnet.Class{{
			Name: "shopper", Arrivals: random.Constant(2), Enter: qnet.To("till"),
			Service:  map[string]random.Distribution{"till": random.Constant(4)},
			Patience: map[string]random.Distribution{"till": random.Constant(1)},
		}},
	}
	if _, err := qnet.Replay(context.Background(), shop, sim.Options{Horizon: 7}, 0, os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 1       0                     first arrival of shopper is scheduled
	// 2       2                     shopper #1 arrives at till
	// 3       4                     shopper #2 arrives at till
	// 4       5                     shopper #2 gives up at till
	// 5       6                     shopper #1 completes service at till
	// 6       6                     shopper #3 arrives at till
	//         7                     the replication ends
}
