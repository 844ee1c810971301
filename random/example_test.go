package random_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

// Replication 2 gets the same numbers alone as in a lane.
func Example() {
	const seed, arrivals = 42, 0
	streams, err := random.NewStreams(3, seed, 0, arrivals)
	if err != nil {
		log.Fatal(err)
	}
	gap := make([]float64, 3)
	streams.Exponential(lanes.All(3), 5, gap)

	alone := random.NewStream(seed, 2, arrivals)
	fmt.Println(gap[2], alone.Exponential(5))
	// Output: 7.9290153781697805 7.9290153781697805
}

// A stream is a source for the rest of math/rand/v2, whose own results may
// differ between machines and Go releases.
func ExampleStream() {
	s := random.NewStream(42, 0, 0)
	fmt.Println(rand.New(&s).Perm(5))
	// Output: [4 0 3 1 2]
}
