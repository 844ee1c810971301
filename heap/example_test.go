package heap_test

import (
	"errors"
	"fmt"
	"log"
	"slices"

	"github.com/lockstep/lockstep/heap"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

// Four replications schedule three events each, and delete them in order of time.
func Example() {
	q, err1 := heap.New(4, 16)                     // 4 lanes, room for 16 events each
	streams, err2 := random.NewStreams(4, 1, 0, 0) // seed 1, replications from 0, stream 0
	if err := errors.Join(err1, err2); err != nil {
		log.Fatal(err)
	}
	active, time, id := lanes.All(4), make([]float64, 4), make([]uint32, 4)
	for event := range uint32(3) {
		streams.Exponential(active, 10, time)
		if err := q.Insert(active, time, slices.Repeat([]uint32{event}, 4)); err != nil {
			log.Fatal(err)
		}
	}
	found := lanes.NewMask(q.Lanes()) // DeleteMin sets it to the lanes that had an event
	for q.DeleteMin(active, found, time, id) {
		fmt.Printf("%5.2f %v\n", time, id)
	}
	// Output:
	// [ 1.02  9.55  0.42  0.07] [2 0 0 0]
	// [ 5.18  9.64  3.01  3.79] [0 1 2 1]
	// [ 6.16 11.70  7.69  9.85] [1 2 1 2]
}
