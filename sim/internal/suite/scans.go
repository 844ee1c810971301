package suite

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// scans searches one field of a slice's elements, which therefore lies in rows, and then changes the element it has found.
//
//lockstep:unify
type scans struct {
	machines []machine

	gaps  random.Stream
	total sim.Counter
}

type machine struct {
	freeAt float64
	jobs   int
}

func (m *scans) Start(s *sim.Sim) { s.Schedule(0, 0, 0) }

func (m *scans) Handle(s *sim.Sim, e sim.Event) {
	s.Schedule(m.gaps.Exponential(1), 0, e.ID+1)
	best, earliest := -1, s.Now()
	for i := range m.machines {
		if m.machines[i].freeAt <= earliest {
			best, earliest = i, m.machines[i].freeAt
		}
	}
	if best >= 0 {
		rest := m.machines[best:]
		rest[0].freeAt = s.Now() + float64(e.ID%7)
		rest[0].jobs++
	} else {
		m.spare().freeAt = s.Now()
	}
}

// spare returns the element just past the slice's length.
func (m *scans) spare() *machine { return &m.machines[:len(m.machines)+1][len(m.machines)] }

func (m *scans) Finish(*sim.Sim) {
	m.total.Add(m.spare().freeAt)
	for i, machine := range m.machines {
		m.total.Add(machine.freeAt + float64(i*machine.jobs))
	}
}
