// Package clinic is an urgent-care treatment centre. Time is in minutes.
package clinic

import (
	"context"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

const (
	candidate sim.Kind = iota // an arrival, unless thinning rejects it
	stageDone
)

const (
	triage = iota
	registration
	exam
	minorCubicle
	stabilization
	traumaCubicle
	stages
	home = -1
)

type patient struct {
	arrived float64
	trauma  bool
	stage   int
}

type stage struct {
	Name  string `sim:",label"`
	Time  random.Distribution
	Rooms sim.Resource[int]
	times random.Stream
}

// A Clinic takes each patient from triage through the stages of a minor case or of a trauma.
//
//lockstep:unify
type Clinic struct {
	Hourly          []float64 // arrivals an hour, from opening
	Peak            float64
	PTrauma, PTreat float64
	Stages          [stages]stage

	arrivals, thinning, routing random.Stream

	patients []patient // a pool, since an event carries only an id
	free     sim.Line[int]
	used     int

	minorTotal, traumaTotal sim.Histogram
	throughput              sim.Counter
}

// Start schedules the first candidate arrival.
func (m *Clinic) Start(s *sim.Sim) { s.Schedule(m.arrivals.Exponential(60/m.Peak), candidate, 0) }

func (m *Clinic) admit(p patient) int {
	id := m.used
	if m.free.Len() > 0 {
		id = m.free.Pop()
	} else {
		m.used++
	}
	m.patients[id] = p
	return id
}

func (m *Clinic) next(p *patient) int {
	switch p.stage {
	case triage:
		if p.trauma {
			return stabilization
		}
		return registration
	case registration:
		return exam
	case exam:
		if m.routing.Bernoulli(m.PTreat) {
			return minorCubicle
		}
	case stabilization:
		return traumaCubicle
	}
	return home
}

// Handle admits a patient, or moves one on from a stage.
func (m *Clinic) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case candidate:
		s.Schedule(m.arrivals.Exponential(60/m.Peak), candidate, 0)
		hour := int(s.Now()/60) % len(m.Hourly)
		if m.thinning.Bernoulli(m.Hourly[hour] / m.Peak) {
			m.join(s, m.admit(patient{arrived: s.Now(), trauma: m.routing.Bernoulli(m.PTrauma)}), triage)
		}
	case stageDone:
		p := &m.patients[e.ID]
		m.Stages[p.stage].Rooms.Release(s)
		m.serve(s, p.stage)
		if to := m.next(p); to != home {
			m.join(s, e.ID, to)
			return
		}
		total := &m.minorTotal
		if p.trauma {
			total = &m.traumaTotal
		}
		total.Add(s.Now() - p.arrived)
		m.throughput.Inc()
		m.free.Push(e.ID)
	}
}

func (m *Clinic) join(s *sim.Sim, id, at int) {
	m.patients[id].stage = at
	m.Stages[at].Rooms.Join(s, id)
	m.serve(s, at)
}

func (m *Clinic) serve(s *sim.Sim, at int) {
	st := &m.Stages[at]
	if id, ok := st.Rooms.Serve(s); ok {
		s.Schedule(max(st.times.Draw(st.Time), 0), stageDone, id)
	}
}

func newStage(name string, rooms int, time random.Distribution) stage {
	return stage{Name: name, Time: time, Rooms: sim.Resource[int]{Servers: rooms}}
}

// Run simulates one day in each replication.
func Run(o sim.Options) (*sim.Result, error) {
	o.Horizon = 19 * 60 // one day
	return sim.Run(context.Background(), Clinic{
		Hourly:  []float64{2.4, 2.8, 8.8, 10.4, 14.8, 26.3, 18.1, 18.5, 14.5, 16, 24.1, 19.6, 15.1, 11.4, 9.4, 7.5, 4.5, 2.5, 1},
		Peak:    26.3,
		PTrauma: 0.12, PTreat: 0.6,
		Stages: [stages]stage{
			newStage("triage", 1, random.Exponential(3)),
			newStage("registration", 2, random.Lognormal(5, 1.4)),
			newStage("exam", 3, random.Normal(16, 1.7)),
			newStage("minor", 2, random.Lognormal(13.3, 1.4)),
			newStage("stabilization", 2, random.Exponential(90)),
			newStage("trauma", 1, random.Lognormal(30, 2)),
		},
		patients: make([]patient, 256),
	}, o)
}
