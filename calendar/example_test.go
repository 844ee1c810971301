package calendar_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/lanes"
)

func Example() {
	q, err := calendar.New("pairing", 2, 16)
	if err != nil {
		log.Fatal(err)
	}
	active := lanes.All(2)
	for i, times := range [][]float64{{3, 5}, {1, 5}, {2, 4}} {
		if err := q.Insert(active, times, []uint32{uint32(i), uint32(i)}); err != nil {
			log.Fatal(err)
		}
	}
	time, id := make([]float64, 2), make([]uint32, 2)
	found := lanes.NewMask(q.Lanes()) // DeleteMin sets it to the lanes that had an event
	for q.DeleteMin(active, found, time, id) {
		fmt.Println(time, id)
	}
	// Output:
	// [1 4] [1 2]
	// [2 5] [2 0]
	// [3 5] [0 1]
}

func ExampleParse() {
	fmt.Println(calendar.Parse("Pagoda"))
	fmt.Println(calendar.Parse("fibonacci"))
	// Output:
	// pagoda <nil>
	//  unknown queue "fibonacci"; use one of auto, orderedlist, batched, heap, binaryheap, skew, splay, skiplist, scalarheap, linkedlist, twolist, henriksen, ternaryheap, pagoda, leftist, binomial, skewup, pairing, calendarqueue
}
