package process_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A Bank has customers who give up after 5 minutes in line.
type Bank struct {
	process.Model
	tellers            process.Resource
	arrivals, services random.Stream
	gaveUp             sim.Counter
}

func (b *Bank) Main(p process.Proc) {
	for {
		p.Sleep(b.arrivals.Exponential(2))
		p.Go(b.customer)
	}
}

func (b *Bank) customer(p process.Proc) {
	if !b.tellers.Acquire(p.Within(5)) {
		b.gaveUp.Inc()
		return
	}
	defer b.tellers.Release(p)
	p.Sleep(b.services.Exponential(3))
}

func Example() {
	bank := Bank{tellers: process.Resource{Capacity: 2}}
	result, err := sim.Run(context.Background(), bank, sim.Options{Horizon: 480})
	if err != nil {
		log.Fatal(err)
	}
	for _, metric := range result.Metrics {
		fmt.Println(metric)
	}
	// Output:
	// tellers.utilization 0.6818 ± 0.0087
	// tellers.queue 0.696 ± 0.031
	// tellers.wait 1.071 ± 0.040
	// gaveUp 19.8 ± 1.5
	// tellers.unfinished 0.54 ± 0.21
}
