package suite

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A sliceScan model searches one field of a slice's elements, and then changes the element that it
// has found. All lanes search at the same index, so the generator stores the slice in rows: with the
// lanes' copies of each word side by side.
//
//lockstep:unify
type sliceScan struct {
	machines []machine

	gaps  random.Stream
	total sim.Counter
}

type machine struct {
	freeAt float64
	jobs   int
}

func (m *sliceScan) Start(s *sim.Sim) { s.Schedule(0, 0, 0) }

func (m *sliceScan) Handle(s *sim.Sim, e sim.Event) {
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

// spare returns the element just past the slice's length, within its capacity.
func (m *sliceScan) spare() *machine { return &m.machines[:len(m.machines)+1][len(m.machines)] }

func (m *sliceScan) Finish(*sim.Sim) {
	m.total.Add(m.spare().freeAt)
	for i, machine := range m.machines {
		m.total.Add(machine.freeAt + float64(i*machine.jobs))
	}
}
