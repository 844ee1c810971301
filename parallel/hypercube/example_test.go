package hypercube_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/parallel/hypercube"
)

func Example() {
	for _, traffic := range []hypercube.Traffic{hypercube.Random, hypercube.BitReversal} {
		r, err := hypercube.Network{Dim: 12, Traffic: traffic, Seed: 1}.Run(context.Background(), hypercube.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %d moves in %d steps, mean delay %.2f\n", traffic, r.Moves, r.Steps, r.MeanDelay)
	}
	// Output:
	// random: 24605 moves in 12 steps, mean delay 0.18
	// bit-reversal: 24576 moves in 38 steps, mean delay 8.16
}
