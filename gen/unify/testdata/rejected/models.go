package rejected

import "github.com/lockstep/lockstep/sim"

//lockstep:unify
type NoMethods struct{} // want NoMethods is marked as a model, but it needs the methods Start

//lockstep:unify
type Alias = Model // want an alias

//lockstep:unify
type Model struct {
	names map[int]int
	line  sim.Line[int]
}

func (m *Model) Start(*sim.Sim) {
	m.names[0] = 1 // want a map
}

func (m *Model) Handle(s *sim.Sim, e sim.Event) {
	m.line = sim.Line[int]{} // want storing a pointer or a slice
}
