// Impatient simulates a call centre whose callers hang up if they wait too long,
// and runs until the share of such callers is known to within 1%.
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
	call sim.Kind = iota
	hangUp
	goodbye // the end of a call
)

// Centre is the model of the call centre. Times are in minutes.
// The id of a hangUp event is the caller's number.
//
//lockstep:unify
type Centre struct {
	Gap, Talk, Patience float64           // the mean time between calls, length of a call, and patience
	Agents              sim.Resource[int] `sim:"agents"`

	calls, talks, tempers random.Stream
	callers               int       // the callers so far, and so the number of the latest
	lost                  sim.Tally // 1 for a caller who hangs up, and 0 for one who is served
}

func (c *Centre) Start(s *sim.Sim) { s.Schedule(c.calls.Exponential(c.Gap), call, 0) }

func (c *Centre) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case call:
		s.Schedule(c.calls.Exponential(c.Gap), call, 0)
		c.callers++
		c.Agents.Join(s, c.callers)              // only joins the line; Serve, below, takes an agent
		if c.Agents.Busy() == c.Agents.Servers { // the caller must wait
			s.Schedule(c.tempers.Exponential(c.Patience), hangUp, c.callers)
		}
	case hangUp:
		c.Agents.Leave(s, e.ID)
		c.lost.Add(1)
	case goodbye:
		c.Agents.Release(s)
	}
	if caller, ok := c.Agents.Serve(s); ok {
		if e.Kind == goodbye { // this caller has waited, and so has a hangUp pending
			s.Cancel(hangUp, caller)
		}
		c.lost.Add(0)
		s.Schedule(c.talks.Exponential(c.Talk), goodbye, 0)
	}
}

var centre = Centre{Gap: 0.8, Talk: 3, Patience: 5, Agents: sim.Resource[int]{Servers: 4}}

func main() {
	result, err := sim.Run(context.Background(), centre, sim.Options{
		Warmup: 60, Horizon: 1500,
		Precision: sim.Precision{Relative: 0.01, Metrics: []string{"lost"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result)
}
