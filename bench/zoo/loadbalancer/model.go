// Package loadbalancer sends each request to the shorter of two random servers. Time is in mean services.
package loadbalancer

import (
	"context"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

const (
	arrival sim.Kind = iota
	done
	timeout
)

// The parameters of the farm and of a run.
const (
	Servers = 64
	Load    = 0.85
	Timeout = 8.0
	Tries   = 3
	Warmup  = 20
	Horizon = 300
)

type request struct {
	born          float64
	server, tries int
}

type server struct {
	line    sim.Resource[int]
	serving int // a request, or -1 if its client has given up
}

// A Farm is servers with a line each, and clients that try again after a timeout.
//
//lockstep:unify
type Farm struct {
	arrivals, choices, services random.Stream
	servers                     [Servers]server `sim:"-"`

	requests []request // a pool
	free     sim.Line[int]
	used     int

	latency         sim.Histogram `sim:",p50,p99"`
	retries, failed sim.Counter
}

// Start sets up the servers, and schedules the first arrival.
func (m *Farm) Start(s *sim.Sim) {
	for i := range m.servers {
		m.servers[i].line.Servers = 1
	}
	s.Schedule(m.arrivals.Exponential(1/(Load*Servers)), arrival, 0)
}

func (m *Farm) length(i int) int { return m.servers[i].line.Busy() + m.servers[i].line.Waiting() }

func (m *Farm) send(s *sim.Sim, id int) {
	a, b := int(m.choices.Float64()*Servers), int(m.choices.Float64()*Servers)
	if m.length(b) < m.length(a) {
		a = b
	}
	m.requests[id].server = a
	m.requests[id].tries++
	s.Schedule(Timeout, timeout, id)
	m.servers[a].line.Join(s, id)
	m.serve(s, a)
}

func (m *Farm) serve(s *sim.Sim, i int) {
	if id, ok := m.servers[i].line.Serve(s); ok {
		m.servers[i].serving = id
		s.Schedule(m.services.Exponential(1), done, i)
	}
}

// Handle runs an arrival, the end of a service or a timeout.
func (m *Farm) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case arrival:
		s.Schedule(m.arrivals.Exponential(1/(Load*Servers)), arrival, 0)
		id := m.used
		if m.free.Len() > 0 {
			id = m.free.Pop()
		} else {
			m.used++
		}
		m.requests[id] = request{born: s.Now()}
		m.send(s, id)
	case done:
		if id := m.servers[e.ID].serving; id >= 0 {
			s.Cancel(timeout, id)
			m.latency.Add(s.Now() - m.requests[id].born)
			m.free.Push(id)
		}
		m.servers[e.ID].line.Release(s)
		m.serve(s, e.ID)
	case timeout:
		r := &m.requests[e.ID]
		if at := &m.servers[r.server]; !at.line.Leave(s, e.ID) {
			at.serving = -1
		}
		if r.tries < Tries {
			m.retries.Inc()
			m.send(s, e.ID)
		} else {
			m.failed.Inc()
			m.free.Push(e.ID)
		}
	}
}

// Run simulates the farm until the horizon in each replication.
func Run(o sim.Options) (*sim.Result, error) {
	o.Warmup, o.Horizon = Warmup, Horizon
	return sim.Run(context.Background(), Farm{requests: make([]request, 1024)}, o)
}
