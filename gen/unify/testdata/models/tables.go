package models

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

type class struct {
	price float64
	level int
}

// SmallTables has arrays and slices that Handle only reads, with an index that differs by lane. Some are the
// same in all replications of a scenario, and some differ in one element.
//
//lockstep:unify
type SmallTables struct {
	clock
	classes      [5]class
	rates, drawn [8]float64
	listed       []class
	own          []float64

	choice random.Stream
	total  sim.Counter
}

func (m *SmallTables) Start(s *sim.Sim) {
	m.start(s)
	if s.Replication()%16 == 5 {
		m.drawn[7] = m.choice.Float64()
		m.own[len(m.own)-1] = m.choice.Float64()
	}
}

func (m *SmallTables) Handle(s *sim.Sim, e sim.Event) {
	first, second := m.classes[e.ID%5], m.listed[e.ID%len(m.listed)]
	m.total.Add(first.price - second.price + float64(first.level<<3+second.level))
	m.total.Add(m.drawn[e.ID&7] - m.own[e.ID%len(m.own)])
	m.tick(s, m.rates[e.ID>>3&7], int(m.choice.Uint64()&255))
}
