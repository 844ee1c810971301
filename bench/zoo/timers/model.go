// Package timers has thousands of connections on a clock of whole ticks, so that times tie all the while.
// Each request pushes its connection's expiry back.
package timers

import (
	"context"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

const (
	request sim.Kind = iota
	expiry
)

// A Server counts the times that a connection stays idle for too long.
//
//lockstep:unify
type Server struct {
	Connections int
	Gap, Idle   float64

	gaps    random.Stream
	expired sim.Counter
	last    int
	stride  sim.Tally // depends on the order of ties
}

func (m *Server) next(s *sim.Sim, id int) {
	s.ScheduleRanked(float64(1+int(m.gaps.Exponential(m.Gap))), request, id, id&3)
}

// Start schedules each connection's first request.
func (m *Server) Start(s *sim.Sim) {
	for id := range m.Connections {
		m.next(s, id)
	}
}

// Handle runs a request or an expiry.
func (m *Server) Handle(s *sim.Sim, e sim.Event) {
	if e.Kind == expiry {
		m.expired.Inc()
		return
	}
	m.stride.Add(float64(e.ID ^ m.last))
	m.last = e.ID
	s.Reschedule(m.Idle, expiry, e.ID)
	m.next(s, e.ID)
}

// Run simulates 600 ticks of 2,500 connections in each replication.
func Run(o sim.Options) (*sim.Result, error) {
	o.Horizon = 600
	return sim.Run(context.Background(), Server{Connections: 2500, Gap: 20, Idle: 60}, o)
}
