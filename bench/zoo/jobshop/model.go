// Package jobshop is Law and Kelton's job shop. Time is in hours.
package jobshop

import (
	"context"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

const (
	arrival sim.Kind = iota
	taskDone
)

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

// A job is all in its id: its type, and how far along its route it is.
type job struct{ kind, step int }

func (j job) id() int  { return j.kind*8 + j.step }
func jobOf(id int) job { return job{id / 8, id % 8} }

// A Shop has five stations, which three types of job visit in different orders.
//
//lockstep:unify
type Shop struct {
	Gap float64
	Mix random.Distribution

	arrivals, kinds, services random.Stream
	stations                  [5]sim.Resource[job]
	delay                     [3]sim.Tally // for each task, by job type
}

// Start sets up the stations, and schedules the first arrival.
func (m *Shop) Start(s *sim.Sim) {
	for i := range m.stations {
		m.stations[i].Servers = Machines[i]
	}
	s.Schedule(m.arrivals.Exponential(m.Gap), arrival, 0)
}

// Handle sends a job that has arrived, or has finished a task, to its next station.
func (m *Shop) Handle(s *sim.Sim, e sim.Event) {
	var j job
	switch e.Kind {
	case arrival:
		s.Schedule(m.arrivals.Exponential(m.Gap), arrival, 0)
		j.kind = int(m.kinds.Draw(m.Mix))
	case taskDone:
		j = jobOf(e.ID)
		at := Routes[j.kind][j.step].Station
		m.stations[at].Release(s)
		m.serve(s, at)
		j.step++
	}
	if route := Routes[j.kind]; j.step < len(route) {
		at := route[j.step].Station
		m.stations[at].Join(s, j)
		m.serve(s, at)
	}
}

func (m *Shop) serve(s *sim.Sim, at int) {
	station := &m.stations[at]
	if j, ok := station.Serve(s); ok {
		m.delay[j.kind].Add(station.LastWait())
		s.Schedule(m.services.Erlang(2, Routes[j.kind][j.step].Mean), taskDone, j.id())
	}
}

// Run simulates the shop until the horizon in each replication.
func Run(o sim.Options) (*sim.Result, error) {
	o.Horizon = Horizon
	return sim.Run(context.Background(), Shop{Gap: 0.25, Mix: random.Discrete([]float64{0, 1, 2}, []float64{0.3, 0.5, 0.2})}, o)
}
