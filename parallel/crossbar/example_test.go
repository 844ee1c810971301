package crossbar_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/parallel/crossbar"
)

func Example() {
	for _, queue := range []crossbar.Queue{crossbar.Serial, crossbar.BCPQ} {
		options := crossbar.Options{Cycles: 100, Seed: 1, Queue: queue, Workers: 4}
		r, err := crossbar.Switch{Fanout: 2, Buffer: 16, Load: 1}.Run(context.Background(), options)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%d of %d dropped, checksum %016x\n", r.Dropped, r.Arrived, r.Checksum)
	}
	// Output:
	// 5473 of 12800 dropped, checksum 9d1d77cbe5516d9f
	// 5473 of 12800 dropped, checksum 9d1d77cbe5516d9f
}
