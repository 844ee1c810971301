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

// A distribution can be a parameter of a model. Each variate takes one draw and falls as that draw rises, so
// the same stream gives all three distributions a long first time and a short second one.
func ExampleDistribution() {
	for _, service := range []random.Distribution{
		random.Exponential(5),
		random.Lognormal(5, 2),
		random.Empirical([]float64{2, 3, 5, 6, 10}),
		random.Normal(5, -2),
	} {
		if err := service.Err(); err != nil {
			fmt.Println(err)
			continue
		}
		s := random.NewStream(42, 2, 0)
		fmt.Printf("%v has mean %v: %.2f %.2f\n", service, service.Mean(), s.Draw(service), s.Draw(service))
	}
	// Output:
	// Exponential(5) has mean 5: 7.93 2.78
	// Lognormal(5, 2) has mean 5: 6.38 4.32
	// Empirical(2 to 10) has mean 5: 6.72 4.41
	// random: Normal's sd is -2; use a finite number that is not negative
}

func ExampleStream_Antithetic() {
	s := random.NewStream(42, 0, 0)
	mirror := s.Antithetic()
	fmt.Printf("%.3f %.3f\n", s.Normal(10, 2), mirror.Normal(10, 2))
	// Output: 10.364 9.636
}

func ExampleStream_IntN() {
	s := random.NewStream(42, 0, 0)
	servers := []string{"north", "east", "south", "west"}
	fmt.Println(servers[s.IntN(len(servers))], 1+s.IntN(6))
	// Output: south 4
}
