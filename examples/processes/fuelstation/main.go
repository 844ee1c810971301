// Fuelstation simulates pumps that draw from one tank, and a tanker that is called when the tank runs low.
// It runs as ordinary Go until go generate has written its kernels. fuelstation.py is the same model in SimPy.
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

// Station is the model. Times are in minutes, and amounts in litres.
//
//lockstep:unify
type Station struct {
	process.Model
	Gap, Flow        float64           // the mean time between cars; what a pump delivers in a minute
	Low, Drive, Load float64           // the level below which the tanker is called; its mean time to come; what it brings
	Pumps            process.Resource  `sim:"pumps"`
	Tank             process.Container `sim:"tank"`

	arrivals, purchases, drives random.Stream
	stay                        sim.Tally
	sold, deliveries            sim.Counter
}

// Main fills the tank, and makes the cars arrive.
func (s *Station) Main(p process.Proc) {
	s.Tank.SetLevel(p, s.Tank.Capacity)
	p.Go(s.tanker)
	for {
		p.Sleep(s.arrivals.Exponential(s.Gap))
		p.Go(s.car)
	}
}

func (s *Station) car(p process.Proc) {
	arrived, litres := p.Now(), s.purchases.Uniform(20, 60)
	s.Pumps.Acquire(p)
	defer s.Pumps.Release(p)
	s.Tank.Get(p, litres) // if the tank has too little, the car waits at its pump
	s.sold.Add(litres)
	p.Sleep(litres / s.Flow)
	s.stay.Add(p.Now() - arrived)
}

func (s *Station) tanker(p process.Proc) {
	for {
		p.WaitUntil(func() bool { return s.Tank.Level() < s.Low })
		p.Sleep(s.drives.Exponential(s.Drive))
		s.Tank.Put(p, s.Load)
		s.deliveries.Inc()
	}
}

var station = Station{
	Gap: 2, Flow: 10, Low: 2000, Drive: 45, Load: 6000,
	Pumps: process.Resource{Capacity: 3}, Tank: process.Container{Capacity: 8000},
}

func main() {
	result, err := sim.Run(context.Background(), station, sim.Options{Horizon: 7 * 24 * 60, Replications: 100})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result)
}
