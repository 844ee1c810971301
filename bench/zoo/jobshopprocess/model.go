// Package jobshopprocess is the model of package jobshop, written as processes.
package jobshopprocess

import (
	"context"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

// Horizon is a year of eight-hour days.
const Horizon = 365 * 8

// A Task is one step of a route: a station, and the mean time on one of its machines.
type Task struct {
	Station int
	Mean    float64
}

// The machines at each station, and the route of each type of job.
var (
	Machines = [5]int{3, 2, 4, 3, 1}
	Routes   = [][]Task{
		{{2, 0.5}, {0, 0.6}, {1, 0.85}, {4, 0.5}},
		{{3, 1.1}, {0, 0.8}, {2, 0.75}},
		{{1, 1.2}, {4, 0.25}, {0, 0.7}, {3, 0.9}, {2, 1}},
	}
)

// A Shop has five stations, which three types of job visit in different orders.
//
//lockstep:unify
type Shop struct {
	process.Model
	Gap float64
	Mix random.Distribution

	arrivals, kinds, services random.Stream
	stations                  [5]process.Resource
	delay                     [3]sim.Tally // for each task, by job type
}

// Main sets up the stations, and makes the jobs arrive.
func (m *Shop) Main(p process.Proc) {
	for i := range m.stations {
		m.stations[i].Capacity = Machines[i]
	}
	for {
		p.Sleep(m.arrivals.Exponential(m.Gap))
		p.Go(m.job)
	}
}

func (m *Shop) job(p process.Proc) {
	kind := int(m.kinds.Draw(m.Mix))
	for _, task := range Routes[kind] {
		station, arrived := &m.stations[task.Station], p.Now()
		station.Acquire(p)
		m.delay[kind].Add(p.Now() - arrived)
		p.Sleep(m.services.Erlang(2, task.Mean))
		station.Release(p)
	}
}

// Run simulates the shop until the horizon in each replication.
func Run(o sim.Options) (*sim.Result, error) {
	o.Horizon = Horizon
	return sim.Run(context.Background(), Shop{Gap: 0.25, Mix: random.Discrete([]float64{0, 1, 2}, []float64{0.3, 0.5, 0.2})}, o)
}
