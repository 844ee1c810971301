// Mm1 simulates a single server with Poisson arrivals and exponential service.
package main

//go:generate go tool unify

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

const (
	arrival sim.Kind = iota
	departure
)

// MM1 is an M/M/1 queue whose mean service time is 1.
//
//lockstep:unify
type MM1 struct {
	Gap       float64 // the mean time between arrivals
	Customers int     // a replication ends when this many have left

	arrivals, services random.Stream
	present            sim.Line[float64] // when each customer came
	busy               bool
	sojourn            sim.Tally
}

func (m *MM1) Start(s *sim.Sim) { s.Schedule(m.arrivals.Exponential(m.Gap), arrival, 0) }

func (m *MM1) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case arrival:
		m.present.Push(s.Now())
		s.Schedule(m.arrivals.Exponential(m.Gap), arrival, 0)
	case departure:
		m.sojourn.Add(s.Now() - m.present.Pop())
		m.busy = false
		if m.Customers--; m.Customers == 0 {
			s.Stop()
		}
	}
	if !m.busy && m.present.Len() > 0 {
		m.busy = true
		s.Schedule(m.services.Exponential(1), departure, 0)
	}
}

func main() {
	model, options := MM1{Gap: 1 / 0.9}, sim.Options{}
	flag.IntVar(&model.Customers, "customers", 100_000, "the number of customers in each replication")
	flag.IntVar(&options.Replications, "replications", 256, "the number of replications")
	flag.IntVar(&options.Workers, "workers", 0, "the number of cores to use, or 0 for all")
	flag.StringVar(&options.Out, "out", "", "save the replications in this `file`, and carry on from it")
	flag.Var(&options.Shard, "shard", "run only part `I/N` of the replications, or auto in a job array")
	asJSON := flag.Bool("json", false, "write JSON, and not a table")
	flag.Parse()
	if model.Customers < 1 || options.Replications < 1 {
		log.Fatal("-customers and -replications must be 1 or more")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	result, err := sim.Run(ctx, model, options)
	stop()
	if result == nil { // the options or the file were rejected
		log.Print(err)
		os.Exit(2)
	}
	if err == nil && *asJSON {
		err = result.WriteJSON(os.Stdout, sim.Summary)
	} else if err == nil {
		_, err = fmt.Print(result)
	}
	if err != nil {
		log.Fatal(err)
	}
}
