// Package clinicprocess is the model of package clinic, written as processes. Time is in minutes.
package clinicprocess

import (
	"context"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

const (
	triage = iota
	registration
	exam
	minorCubicle
	stabilization
	traumaCubicle
	stages
)

type stage struct {
	Name  string `sim:",label"`
	Time  random.Distribution
	Rooms process.Resource
	times random.Stream
}

// A Clinic takes each patient from triage through the stages of a minor case or of a trauma.
//
//lockstep:unify
type Clinic struct {
	process.Model
	Hourly          []float64 // arrivals an hour, from opening
	Peak            float64
	PTrauma, PTreat float64
	Stages          [stages]stage

	arrivals, thinning, routing random.Stream

	minorTotal, traumaTotal sim.Histogram
	throughput              sim.Counter
}

// Main makes the patients arrive, by thinning.
func (m *Clinic) Main(p process.Proc) {
	for {
		p.Sleep(m.arrivals.Exponential(60 / m.Peak))
		if hour := int(p.Now()/60) % len(m.Hourly); m.thinning.Bernoulli(m.Hourly[hour] / m.Peak) {
			p.Go(m.patient)
		}
	}
}

func (m *Clinic) patient(p process.Proc) {
	arrived, trauma := p.Now(), m.routing.Bernoulli(m.PTrauma)
	m.visit(p, triage)
	total := &m.minorTotal
	if trauma {
		m.visit(p, stabilization)
		m.visit(p, traumaCubicle)
		total = &m.traumaTotal
	} else {
		m.visit(p, registration)
		m.visit(p, exam)
		if m.routing.Bernoulli(m.PTreat) {
			m.visit(p, minorCubicle)
		}
	}
	total.Add(p.Now() - arrived)
	m.throughput.Inc()
}

func (m *Clinic) visit(p process.Proc, at int) {
	st := &m.Stages[at]
	st.Rooms.Acquire(p)
	defer st.Rooms.Release(p)
	p.Sleep(max(st.times.Draw(st.Time), 0))
}

func newStage(name string, rooms int, time random.Distribution) stage {
	return stage{Name: name, Time: time, Rooms: process.Resource{Capacity: rooms}}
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
	}, o)
}
