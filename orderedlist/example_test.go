package orderedlist_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/orderedlist"
)

// Equal times leave in insertion order, and an event can be cancelled.
func Example() {
	q, err := orderedlist.New(2, 4)
	if err != nil {
		log.Fatal(err)
	}
	all, found := lanes.All(2), lanes.NewMask(2)
	for event := range uint32(3) {
		if err := q.Insert(all, []float64{1, 1}, []uint32{event, event}); err != nil {
			log.Fatal(err)
		}
	}
	q.Cancel(all, found, []uint32{0, 1})

	time, id := make([]float64, 2), make([]uint32, 2)
	for q.DeleteMin(all, found, time, id) {
		fmt.Println(id)
	}
	// Output:
	// [1 0]
	// [2 2]
}

// A batched list is for hundreds of events or more, when nearly all lanes are active.
func ExampleNewBatched() {
	q, err := orderedlist.NewBatched(2, 1000)
	if err != nil {
		log.Fatal(err)
	}
	all := lanes.All(2)
	for event := range uint32(1000) {
		if err := q.Insert(all, []float64{float64(event % 7), -float64(event)}, []uint32{event, event}); err != nil {
			log.Fatal(err)
		}
	}
	time, id := make([]float64, 2), make([]uint32, 2)
	for range 3 {
		q.DeleteMin(all, all, time, id)
		fmt.Println(time, id)
	}
	// Output:
	// [0 -999] [0 999]
	// [0 -998] [7 998]
	// [0 -997] [14 997]
}
