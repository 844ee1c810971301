// Tokenring simulates the token ring of package ring, whose packets come in bursts. With
// -pilot it instead ranks the priority queues that could hold the model's event list.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/examples/tokenring/ring"
	"github.com/lockstep/lockstep/pilot"
	"github.com/lockstep/lockstep/sim"
)

func main() {
	model, options := ring.New(), sim.Options{Warmup: 20_000, Horizon: 220_000, Replications: 64}
	flag.StringVar(&options.Queue, "queue", "auto", "the `name` of the queue, which changes only the speed")
	ranking := flag.Bool("pilot", false, "rank the queues on the model's own operations, and recommend one")
	flag.Parse()
	if *ranking {
		report, err := pilot.New(model, options).Run(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Print(report)
		return
	}
	result, err := sim.Run(context.Background(), model, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d stations at a load of %.4f:\n%v", ring.Stations, model.Load(), result)
}
