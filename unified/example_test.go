package unified_test

import (
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/lockstep/lockstep/heap"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Lanes may differ in length. A lane drops out of the mask when it runs empty.
func Example() {
	var q unified.Queue
	q, err := heap.New(2, 8)
	if err != nil {
		log.Fatal(err)
	}
	active := lanes.All(2)
	if err := q.Insert(active, []float64{3, 5}, []uint32{1, 2}); err != nil {
		log.Fatal(err)
	}
	active.Clear(0)
	if err := q.Insert(active, []float64{0, 4}, []uint32{0, 3}); err != nil {
		log.Fatal(err)
	}

	time, id := make([]float64, 2), make([]uint32, 2)
	found := lanes.NewMask(q.Lanes()) // DeleteMin sets it to the lanes that had an event
	for active.SetAll(); q.DeleteMin(active, found, time, id); {
		for lane := range found.Active() {
			fmt.Printf("lane %d: event %d at %v\n", lane, id[lane], time[lane])
		}
	}
	// Output:
	// lane 0: event 1 at 3
	// lane 1: event 3 at 4
	// lane 1: event 2 at 5
}

func ExampleLaneError() {
	q, err := heap.New(2, 8)
	if err != nil {
		log.Fatal(err)
	}
	err = q.Insert(lanes.All(2), []float64{1, math.NaN()}, []uint32{0, 0})
	fmt.Println(err)
	fmt.Println(errors.Is(err, unified.ErrNaN), q.Len(0))
	// Output:
	// lane 1: time is NaN; use a number or an infinity
	// true 0
}
