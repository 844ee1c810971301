package circuit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/parallel/circuit"
)

func Example() {
	c := circuit.Multiplier{Bits: 4, Cycles: 10, Seed: 1}
	sum, result, err := c.Run(context.Background(), parallel.Options{Workers: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d processes sent %d messages, and the accumulator holds %d\n", c.Processes(), result.Messages, sum)
	// Output:
	// 115 processes sent 1640 messages, and the accumulator holds 192
}
