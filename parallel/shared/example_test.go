package shared_test

import (
	"fmt"
	"log"
	"sync"

	"github.com/lockstep/lockstep/parallel/shared"
)

func Example() {
	var q shared.Queue[string] = shared.NewRCPQ[string]()
	var workers sync.WaitGroup
	for priority, job := range []string{"wash", "rinse", "dry"} {
		workers.Go(func() {
			if err := q.Insert(float64(priority), job); err != nil {
				log.Fatal(err)
			}
		})
	}
	workers.Wait()
	fmt.Println(q.DeleteMin())
	fmt.Println(q.Close())
	fmt.Println(q.DeleteMin())
	// Output:
	// {0 wash} <nil>
	// [{1 rinse} {2 dry}]
	// {0 } the queue is closed
}

// A search that can keep only its three best candidates drops the worst.
func ExampleBCPQ_DeleteMax() {
	q, err := shared.NewBCPQ[int](2, shared.Automatic)
	if err != nil {
		log.Fatal(err)
	}
	for candidate, cost := range []float64{7, 3, 9, 4, 1} {
		if err := q.Insert(cost, candidate); err != nil {
			log.Fatal(err)
		}
		if q.Len() > 3 {
			fmt.Println(q.DeleteMax())
		}
	}
	fmt.Println(q.Close())
	// Output:
	// {9 2} <nil>
	// {7 0} <nil>
	// [{1 4} {3 1} {4 3}]
}
