// Lindley simulates four M/M/1 queues at once by Lindley's recursion. The model
// in queue.go is plain Go for one queue, and go tool unify generates the form that
// runs one queue in each lane.
package main

import (
	"fmt"

	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

func main() {
	const seed, width = 1, 4
	queues := NewQueueLanes(width)
	for lane := range width {
		queues.SetLane(lane, Queue{random.NewStream(seed, uint64(lane), 0), random.NewStream(seed, uint64(lane), 1)})
	}
	load, wait := []float64{0.5, 0.6, 0.75, 0.8}, make([]float64, width)
	// The arguments are the active lanes, each lane's load, the customers, and a slice for the results.
	queues.MeanWait(lanes.All(width), load, 1_000_000, wait)
	fmt.Printf("%.2f\n", wait)
}
