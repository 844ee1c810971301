package models

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// AlmostAlike has streams that nearly qualify for a variate buffer. Each breaks one of the conditions.
//
//lockstep:unify
type AlmostAlike struct {
	clock
	mean, drifting float64
	means          [2]float64

	choice                             random.Stream
	byCaller, byDrift, byIndex, copied random.Stream
	pair                               [2]random.Stream
	total                              sim.Counter
}

func (m *AlmostAlike) Start(s *sim.Sim) { m.start(s) }

func uniform(stream *random.Stream, width float64) float64 { return stream.Uniform(0, width) }

func (m *AlmostAlike) Handle(s *sim.Sim, e sim.Event) {
	m.total.Add(uniform(&m.byCaller, m.mean))
	m.total.Add(m.byDrift.Uniform(0, m.drifting))
	m.total.Add(m.byIndex.Uniform(0, m.means[e.ID&1]))
	m.total.Add(m.copied.Exponential(m.mean))
	m.total.Add(m.pair[e.ID&1].Exponential(m.mean))
	switch e.ID {
	case 0:
		m.total.Add(uniform(&m.byCaller, 2))
	case 1:
		p := &m.drifting
		*p++
	case 2:
		twin := m.copied
		m.total.Add(twin.Exponential(m.mean))
	case 3:
		m.total.Add(m.pair[1].Float64())
	case 4:
		m.pair[0], m.pair[1] = m.pair[1], m.pair[0]
	}
	m.tick(s, 0.25, int(m.choice.Uint64()&31))
}

type station struct {
	service random.Stream
	shape   float64
	rare    random.Stream
	mean    float64 // is checked only if the rare stream is drawn from
}

// Rewound draws from a variate buffer in Handle, and directly from the same streams before and after
// the event loop. There each stream must be in exactly the state in which scalar Go leaves it.
//
//lockstep:unify
type Rewound struct {
	clock
	choice   random.Stream
	stations []station
	total    sim.Counter
}

func (m *Rewound) Start(s *sim.Sim) {
	m.start(s)
	first := &m.stations[0]
	first.shape += first.service.Float64() // differs by lane, and then stays
}

func (m *Rewound) Handle(s *sim.Sim, e sim.Event) {
	at := &m.stations[e.ID%len(m.stations)]
	if e.ID == 255 {
		m.total.Add(at.rare.Erlang(2, at.mean))
	}
	m.tick(s, at.service.Gamma(at.shape, 0.25), int(m.choice.Uint64()&255))
}

func (m *Rewound) Finish(*sim.Sim) {
	for i := range m.stations {
		m.total.Add(m.stations[i].service.Float64())
	}
}

func (m *Rewound) Report(_ *sim.Sim, r *sim.Report) {
	twin := m.stations[0].rare
	r.Add("next", twin.Float64())
}

// Burst takes more variates in one event than a buffer is likely to hold, and none in others.
//
//lockstep:unify
type Burst struct {
	clock
	choice, sizes random.Stream
	size          random.Distribution
	total         sim.Counter
}

func (m *Burst) Start(s *sim.Sim) { m.start(s) }

func (m *Burst) Handle(s *sim.Sim, e sim.Event) {
	for range max(e.ID-400, 0) {
		m.total.Add(m.sizes.Draw(m.size))
	}
	m.tick(s, 0.25, int(m.choice.Uint64()&511))
}
