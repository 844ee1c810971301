// Package sir is an individual-based epidemic. Time is in days.
package sir

import (
	"context"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

const (
	contact sim.Kind = iota
	recovery
)

type health uint8

const (
	susceptible health = iota
	infected
	recovered
)

// The parameters of the epidemic.
const (
	People  = 500
	Seeds   = 5    // are ill at the start
	Gap     = 2.5  // the mean time between contacts
	Illness = 10.0 // the mean time to recovery
)

// A Town is people who are each susceptible, infected or recovered.
//
//lockstep:unify
type Town struct {
	contacts, partners, illnesses random.Stream
	people                        [People]health
	ill, most                     int
	cases, peak, duration         sim.Counter
}

func (m *Town) infect(s *sim.Sim, who int) {
	m.people[who] = infected
	m.ill++
	m.most = max(m.most, m.ill)
	m.cases.Inc()
	s.Schedule(m.contacts.Exponential(Gap), contact, who)
	s.Schedule(m.illnesses.Exponential(Illness), recovery, who)
}

// Start infects the first people.
func (m *Town) Start(s *sim.Sim) {
	for who := range Seeds {
		m.infect(s, who)
	}
}

// Handle runs a contact or a recovery.
func (m *Town) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case contact:
		other := int(m.partners.Float64() * (People - 1))
		if other >= e.ID {
			other++
		}
		if m.people[other] == susceptible {
			m.infect(s, other)
		}
		s.Schedule(m.contacts.Exponential(Gap), contact, e.ID)
	case recovery:
		m.people[e.ID] = recovered
		m.ill--
		s.Cancel(contact, e.ID)
	}
}

// Finish records the peak and the duration of the epidemic.
func (m *Town) Finish(s *sim.Sim) {
	m.peak.Add(float64(m.most))
	m.duration.Add(s.Now())
}

// Run simulates one epidemic to its end in each replication.
func Run(o sim.Options) (*sim.Result, error) { return sim.Run(context.Background(), Town{}, o) }
