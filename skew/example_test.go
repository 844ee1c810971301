package skew_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/skew"
)

func Example() {
	q, err := skew.New(2, 4)
	if err != nil {
		log.Fatal(err)
	}
	active := lanes.All(2)
	for id, times := range [][]float64{{3, 1}, {2, 1}, {5, 0}} {
		if err := q.Insert(active, times, []uint32{uint32(id), uint32(id)}); err != nil {
			log.Fatal(err)
		}
	}
	time, id := make([]float64, 2), make([]uint32, 2)
	found := lanes.NewMask(q.Lanes()) // DeleteMin sets it to the lanes that had an event
	for q.DeleteMin(active, found, time, id) {
		fmt.Println(time, id)
	}
	// Output:
	// [2 0] [1 2]
	// [3 1] [0 0]
	// [5 1] [2 1]
}
