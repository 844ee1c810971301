// Mm1process is the example mm1 written as processes: one for the arrivals and one for the server,
// with a store between them.
package main

//go:generate go tool unify

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// MM1 is an M/M/1 queue whose mean service time is 1.
//
//lockstep:unify
type MM1 struct {
	process.Model
	Gap       float64 // the mean time between arrivals
	Customers int     // a replication ends when this many have left

	arrivals, services random.Stream
	waiting            process.Store[float64] `sim:"-"` // when each customer came; mm1 too reports only the sojourn
	sojourn            sim.Tally
}

// Main makes the customers arrive.
func (m *MM1) Main(p process.Proc) {
	p.Go(m.server)
	for {
		p.Sleep(m.arrivals.Exponential(m.Gap))
		m.waiting.Put(p, p.Now())
	}
}

func (m *MM1) server(p process.Proc) {
	for ; m.Customers > 0; m.Customers-- {
		arrived, _ := m.waiting.Get(p)
		p.Sleep(m.services.Exponential(1))
		m.sojourn.Add(p.Now() - arrived)
	}
	p.Stop()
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
