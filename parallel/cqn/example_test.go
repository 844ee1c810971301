package cqn_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/parallel/cqn"
)

func Example() {
	network := cqn.Network{Switches: 16, Servers: 7, Jobs: 1024, Service: 10, Seed: 1, Precompute: true}
	result, err := network.Run(context.Background(), parallel.Options{Horizon: 1000, Protocol: parallel.NullMessage, Workers: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Messages, "messages")
	// Output: 11252 messages
}
