// Repair simulates machines that break down and wait for a mechanic. It finds the
// length of the warm-up by a preliminary run, and then runs the replications in antithetic pairs.
// It runs as ordinary Go until go generate has written its kernels.
package main

//go:generate go tool unify

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

const (
	breakdown sim.Kind = iota
	repaired
)

// Shop is the model of the machines and their mechanics. Times are in hours.
// An event's id is the number of a machine.
//
//lockstep:unify
type Shop struct {
	Machines     []Machine
	Life, Repair float64           // the mean time to a breakdown, and of a repair
	Mechanics    sim.Resource[int] `sim:"mechanics"`

	lives, repairs random.Stream
	working        sim.Level
	downtime       sim.Histogram `sim:",p50,p90"`
}

// A Machine remembers its last breakdown.
type Machine struct{ brokeAt float64 }

func (m *Shop) Start(s *sim.Sim) {
	for machine := range m.Machines {
		m.switchOn(s, machine)
	}
}

func (m *Shop) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case breakdown:
		m.Machines[e.ID].brokeAt = s.Now()
		m.working.Add(s, -1)
		m.Mechanics.Join(s, e.ID)
	case repaired:
		m.downtime.Add(s.Now() - m.Machines[e.ID].brokeAt)
		m.Mechanics.Release(s)
		m.switchOn(s, e.ID)
	}
	if machine, ok := m.Mechanics.Serve(s); ok {
		s.Schedule(m.repairs.Exponential(m.Repair), repaired, machine)
	}
}

func (m *Shop) switchOn(s *sim.Sim, machine int) {
	m.working.Add(s, 1)
	s.Schedule(m.lives.Exponential(m.Life), breakdown, machine)
}

var shop = Shop{Machines: make([]Machine, 12), Life: 20, Repair: 4, Mechanics: sim.Resource[int]{Servers: 2}}

func main() {
	ctx, options := context.Background(), sim.Options{Horizon: 2000, Replications: 200, Antithetic: true}
	var err error
	if options.Warmup, err = sim.SuggestWarmup(ctx, shop, options, "working"); err != nil {
		log.Fatal(err)
	}
	result, err := sim.Run(ctx, shop, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("after a warm-up of %v hours:\n%v", options.Warmup, result)
}
