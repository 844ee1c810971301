package parallel_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

type Plane struct{ Flights int }

type Airport struct {
	next     parallel.ID
	delays   random.Stream
	runway   float64 // the time at which the runway is free
	Landings int
}

const flightTime = 60

func (a *Airport) Start(p *parallel.Port[Plane]) {
	p.SetLookahead(flightTime)
	for range 20 {
		a.takeOff(p, Plane{})
	}
}

func (a *Airport) Handle(p *parallel.Port[Plane], _ parallel.ID, plane Plane) {
	a.Landings++
	a.takeOff(p, plane)
}

func (a *Airport) takeOff(p *parallel.Port[Plane], plane Plane) {
	a.runway = max(a.runway, p.Now()) + a.delays.Exponential(3)
	p.SendAt(a.next, a.runway+flightTime, Plane{plane.Flights + 1})
}

func Example() {
	var airports [8]Airport
	build := func(m *parallel.Model[Plane]) {
		for i := range airports {
			next := parallel.ID((i + 1) % len(airports))
			airports[i] = Airport{next: next, delays: random.NewStream(1, 0, uint64(i))}
			m.Connect(m.Add(fmt.Sprint("airport ", i), &airports[i]), next)
		}
	}
	for _, protocol := range parallel.Protocols() {
		result, err := parallel.Run(context.Background(), build, parallel.Options{Horizon: 1440, Protocol: protocol, Workers: 2})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(protocol, result.Messages, airports[0].Landings)
	}
	// Output:
	// gel 3023 376
	// null 3023 376
	// cond 3023 376
	// anm 3023 376
	// isp 3023 376
}
