package models

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// ReadElsewhere has statistics that no tag asks to report, but that the model reads, each in a
// different way. The optimizer must keep their updates.
//
//lockstep:unify
type ReadElsewhere struct {
	clock
	choice random.Stream

	byHandle, byFinish, byReport, byHelper, byCopy sim.Tally `sim:"-"`

	hidden   [2]sim.Level      `sim:"-"`
	desk     sim.Resource[int] `sim:"-"`
	meanOnly sim.Tally
	copy     sim.Tally `sim:",sd,min,max"`
	total    sim.Counter
}

func (m *ReadElsewhere) Start(s *sim.Sim) { m.start(s) }

func (m *ReadElsewhere) Handle(s *sim.Sim, e sim.Event) {
	x := m.choice.Uniform(-1, 2)
	m.byHandle.Add(x)
	m.byFinish.Add(x)
	m.byReport.Add(x)
	m.byHelper.Add(x)
	m.byCopy.Add(x)
	m.meanOnly.Add(x)
	m.hidden[e.ID&1].Set(s, x)
	if x >= m.byHandle.Max() {
		m.total.Inc()
	}
	if e.ID == 0 {
		m.copy = m.byCopy
	}
	if m.desk.Join(s, e.ID); m.desk.Busy() > 0 && x > 0 {
		m.desk.Release(s)
	}
	if _, ok := m.desk.Serve(s); ok {
		m.total.Add(m.desk.LastWait())
	}
	m.tick(s, 0.25, int(m.choice.Uint64()&7))
}

func (m *ReadElsewhere) Finish(*sim.Sim) {
	if m.byFinish.Count() > 1 {
		m.total.Add(m.byFinish.Variance())
	}
}

type minimizer interface{ Min() float64 }

func least(m minimizer) float64 { return m.Min() }

func (m *ReadElsewhere) Report(s *sim.Sim, r *sim.Report) {
	r.Add("variance", m.byReport.Variance())
	r.Add("least", least(&m.byHelper))
	r.Add("greatest", func() float64 { return m.meanOnly.Max() }())
	r.Add("level", m.hidden[1].Mean(s))
}

// UnreadButChecked must still fail on an observation that is not finite.
//
//lockstep:unify
type UnreadButChecked struct {
	clock
	riskMask int
	choice   random.Stream
	total    sim.Counter

	tally     sim.Tally     `sim:"-"`
	level     sim.Level     `sim:"-"`
	counter   sim.Counter   `sim:"-"`
	histogram sim.Histogram `sim:"-"`
}

func (m *UnreadButChecked) Start(s *sim.Sim) { m.start(s) }

func (m *UnreadButChecked) Handle(s *sim.Sim, e sim.Event) {
	x := 1 / float64(e.ID>>2&m.riskMask^5)
	switch e.ID & 3 {
	case 0:
		m.tally.Add(x)
	case 1:
		m.level.Set(s, x)
	case 2:
		m.counter.Add(x)
	case 3:
		m.histogram.Add(x)
	}
	m.total.Inc()
	m.tick(s, 0.25, int(m.choice.Uint64()&4095))
}
