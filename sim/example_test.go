package sim_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

const (
	fail sim.Kind = iota
	mend
)

// A Pump runs, fails, is mended, and runs again.
type Pump struct {
	Repair float64

	lives   random.Stream
	running sim.Level
}

func (p *Pump) Start(s *sim.Sim) { s.Schedule(0, mend, 0) }

func (p *Pump) Handle(s *sim.Sim, e sim.Event) {
	if e.Kind == mend {
		p.running.Set(s, 1)
		s.Schedule(p.lives.Weibull(2, 100), fail, 0)
	} else {
		p.running.Set(s, 0)
		s.Schedule(p.Repair, mend, 0)
	}
}

func (p *Pump) Describe(e sim.Event) string { return [...]string{fail: "fail", mend: "mend"}[e.Kind] }

func Example() {
	result, err := sim.Run(context.Background(), Pump{Repair: 10}, sim.Options{Horizon: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result)
	// Output:
	// metric   estimate  ±95%    n    basis
	// running  0.9015    0.0033  100  pooled
	// pooled: over the observations of all replications together.
	// 100 replications and 2070 events, as scalar Go
}

func ExampleCompare() {
	scenarios := sim.Sweep(Pump{}, sim.Vary("repair", func(p *Pump, hours float64) { p.Repair = hours }, 10, 9, 5))
	results, err := sim.Compare(context.Background(), scenarios, sim.Options{Horizon: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(results)
	// Output:
	// repair   10               9                                     5
	// metric   estimate ±95%    estimate ±95%    minus the first      estimate ±95%    minus the first    basis
	// running  0.9015 ± 0.0033  0.9109 ± 0.0030  0.00945 ± 0.00039 *  0.9486 ± 0.0019  0.0471 ± 0.0016 *  pooled
	// n = 100 for each estimate.
	// *: the interval of the paired difference excludes 0.
	// pooled: over the observations of all replications together.
	// 300 replications and 6305 events, as scalar Go
}

func ExampleReplay() {
	if _, err := sim.Replay(context.Background(), Pump{Repair: 10}, sim.Options{Warmup: 50, Horizon: 200}, 7, os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 1       0                     mend
	//         50                    the warm-up ends
	// 2       77.7742352028542      fail
	// 3       87.7742352028542      mend
	//         200                   the replication ends
}
