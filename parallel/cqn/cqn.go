// Package cqn is the closed queueing network on which Bagrodia, Takai and Jha compare
// conservative protocols, as a model for package parallel.
//
// A tandem queue is a chain of servers, and each has a switch of its own. A switch sends a job,
// after one unit of time, to a tandem queue chosen at random. There the job visits the servers in
// turn, and the last one sends it to the queue's own switch.
package cqn

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

// The limits of a [Network].
const (
	MaxSwitches  = 2048
	MaxProcesses = 1 << 20 // switches and servers together
	MaxJobs      = 1 << 24
)

// A Network describes the model. The paper's networks have 1,024 jobs, a service time of 10,
// and 128 switches and servers in all.
type Network struct {
	Switches int     // the number of switches, and of tandem queues
	Servers  int     // the number of servers in each tandem queue
	Jobs     int     // the number of jobs, which start evenly divided among the switches
	Service  float64 // the mean service time; a service time is 1 plus an exponential variate
	Seed     uint64

	// High is the share of the jobs that have a high priority, and preempt the others.
	// With 0 the servers are plain FIFO servers.
	High float64
	// Precompute makes a server declare its next service time, which it has drawn in advance, as its
	// lookahead instead of 1. The results are the same.
	Precompute bool
	// Work is about how long each arrival of a job, at a switch or a server, keeps a core busy with
	// arithmetic.
	Work time.Duration
	// Progress, unless it is nil, is called now and then with the simulated time at the first
	// switch, on the goroutine of that switch's worker.
	Progress func(now float64)
}

// A Job is the message of the model: its number, from 0.
type Job int32

// Err returns what is wrong with the network, or nil.
func (n Network) Err() error {
	switch {
	case n.Switches < 1 || n.Switches > MaxSwitches:
		return fmt.Errorf("the network has %d switches; use 1 to %d", n.Switches, MaxSwitches)
	case n.Servers < 1 || n.Servers >= MaxProcesses/n.Switches:
		return fmt.Errorf("a tandem queue has %d servers; with %d switches, use 1 to %d", n.Servers, n.Switches, MaxProcesses/n.Switches-1)
	case n.Jobs < 1 || n.Jobs > MaxJobs:
		return fmt.Errorf("the network has %d jobs; use 1 to %d", n.Jobs, MaxJobs)
	case !(n.Service >= minService) || math.IsInf(n.Service, 1):
		return fmt.Errorf("the mean service time is %v; use a finite time of at least %d", n.Service, minService)
	case !(n.High >= 0 && n.High <= 1):
		return fmt.Errorf("the share of jobs with a high priority is %v; use 0 to 1", n.High)
	case n.Work < 0:
		return fmt.Errorf("the work for a message is %v; use 0 or more", n.Work)
	}
	return nil
}

// Build adds the network to an empty model: each switch, and after it the servers of its
// tandem queue. It panics if the network has an error.
func (n Network) Build(m *parallel.Model[Job]) {
	if err := n.Err(); err != nil {
		panic("cqn: " + err.Error())
	}
	n.build(m)
}

// Place returns the worker for a process, as the field Place of [parallel.Options] requires. As in
// the paper, it puts a switch and its tandem queue on the same worker.
func (n Network) Place(process parallel.ID, workers int) int {
	return int(process) / (n.Servers + 1) * workers / n.Switches
}

// Run runs the network up to the options' horizon, by default with [Network.Place]. The result's
// checksum also covers which job each message was.
func (n Network) Run(ctx context.Context, o parallel.Options) (parallel.Result, error) {
	if err := n.Err(); err != nil {
		return parallel.Result{}, err
	}
	if !(o.Horizon > 0) || math.IsInf(o.Horizon, 1) {
		return parallel.Result{}, fmt.Errorf("the horizon is %v; a closed network never ends, so use a positive, finite time", o.Horizon)
	}
	if o.Place == nil {
		o.Place = n.Place
	}
	var stations []*station
	result, err := parallel.Run(ctx, func(m *parallel.Model[Job]) { stations = n.build(m) }, o)
	if err != nil {
		return parallel.Result{}, err
	}
	for _, s := range stations {
		result.Checksum = checksum.Lane(result.Checksum, s.jobChecksum)
	}
	return result, nil
}

// build adds the processes to m, and returns their stations in the order of their IDs.
func (n Network) build(m *parallel.Model[Job]) (stations []*station) {
	steps := stepsFor(n.Work)
	for queue := range n.Switches {
		first := n.switchOf(queue)
		r := &router{station: station{network: &n, workSteps: steps}, queue: queue, routes: n.stream(first, 0)}
		m.Add(fmt.Sprint("switch ", queue), r)
		stations = append(stations, &r.station)
		for other := range n.Switches {
			m.Connect(first, n.switchOf(other)+1) // to that queue's first server
		}
		for position := range n.Servers {
			id := first + 1 + parallel.ID(position)
			// The next process is the following server or, after the last server, the switch.
			base := station{network: &n, workSteps: steps, next: first + parallel.ID((position+2)%(n.Servers+1))}
			name := fmt.Sprintf("server %d.%d", queue, position)
			if n.High > 0 {
				s := &priorityServer{station: base, low: n.newServiceTimes(id, 0), high: n.newServiceTimes(id, 1)}
				m.Add(name, s)
				stations = append(stations, &s.station)
			} else {
				s := &fifoServer{station: base, services: n.newServiceTimes(id, 0)}
				m.Add(name, s)
				stations = append(stations, &s.station)
			}
			m.Connect(id, base.next)
		}
	}
	return stations
}

// switchOf returns the ID of a tandem queue's switch. The queue's servers have the following IDs.
func (n *Network) switchOf(queue int) parallel.ID { return parallel.ID(queue * (n.Servers + 1)) }

// stream returns the random stream of process id for a class of jobs: 0 for low priority, or 1 for
// high. Each process has its own streams, so that no draw depends on another process's events.
func (n *Network) stream(id parallel.ID, class uint64) random.Stream {
	return random.NewStream(n.Seed, 0, 2*uint64(id)+class)
}

// isHigh reports whether a job has high priority. Such jobs are spread evenly over the job numbers.
func (n *Network) isHigh(job Job) bool {
	return int(float64(job+1)*n.High) > int(float64(job)*n.High)
}
