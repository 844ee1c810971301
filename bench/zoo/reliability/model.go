// Package reliability is an array of disks that survives two failures. Time is in hours.
package reliability

import (
	"context"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

const (
	failure sim.Kind = iota
	rebuilt
)

// An Array loses its data when three disks are down at once.
//
//lockstep:unify
type Array struct {
	Disks        int
	Shape, Scale float64
	Rebuild      float64

	lives, rebuilds random.Stream
	down            int
	lost, failures  sim.Counter
}

func (m *Array) install(s *sim.Sim, disk int) {
	s.Schedule(m.lives.Weibull(m.Shape, m.Scale), failure, disk)
}

// Start installs the disks.
func (m *Array) Start(s *sim.Sim) {
	for disk := range m.Disks {
		m.install(s, disk)
	}
}

// Handle runs the failure of a disk or the end of its rebuild.
func (m *Array) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case failure:
		m.failures.Inc()
		if m.down++; m.down == 3 {
			m.lost.Inc()
			s.Stop()
			return
		}
		s.Schedule(m.rebuilds.Lognormal(m.Rebuild, m.Rebuild/2), rebuilt, e.ID)
	case rebuilt:
		m.down--
		m.install(s, e.ID)
	}
}

// Run simulates ten years of 16 disks in each replication.
func Run(o sim.Options) (*sim.Result, error) {
	o.Horizon = 10 * 8760
	return sim.Run(context.Background(), Array{Disks: 16, Shape: 1.2, Scale: 150_000, Rebuild: 168}, o)
}
