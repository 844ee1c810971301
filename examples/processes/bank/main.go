// Bank simulates customers who wait for a teller, and renege when their patience runs out.
// It runs as ordinary Go until go generate has written its kernels. bank.py is the same model in SimPy.
package main

//go:generate go tool unify

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// Bank is the model. Times are in minutes.
//
//lockstep:unify
type Bank struct {
	process.Model
	Gap, Service, Patience float64 // the means of exponential times; Gap is between arrivals
	Closing                float64
	Tellers                process.Resource `sim:"tellers"`

	arrivals, services, patiences random.Stream
	stay, reneged                 sim.Tally // the stay of those who are served; the share of those who are not
}

// Main makes the customers arrive until closing time. Those who are inside may still be served.
func (b *Bank) Main(p process.Proc) {
	day := p.Within(b.Closing)
	for day.Sleep(b.arrivals.Exponential(b.Gap)) {
		p.Go(b.customer)
	}
}

func (b *Bank) customer(p process.Proc) {
	arrived, service := p.Now(), b.services.Exponential(b.Service)
	if !b.Tellers.Acquire(p.Within(b.patiences.Exponential(b.Patience))) {
		b.reneged.Add(1)
		return
	}
	defer b.Tellers.Release(p)
	b.reneged.Add(0)
	p.Sleep(service)
	b.stay.Add(p.Now() - arrived)
}

var bank = Bank{Gap: 2, Service: 5, Patience: 10, Closing: 480, Tellers: process.Resource{Capacity: 3}}

func main() {
	result, err := sim.Run(context.Background(), bank, sim.Options{Replications: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result)
}
