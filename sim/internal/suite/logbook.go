package suite

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A logbook writes its replication's number into a line at each of a random number of
// steps, so its replications end out of order, and its Report can tell whose state it has.
//
//lockstep:unify
type logbook struct {
	Scenario int
	FailAt   int // the replication that fails, unless it is 0

	steps   sim.Counter
	gaps    sim.Histogram `sim:"-"`
	entries sim.Line[int]
	dice    random.Stream
}

func (m *logbook) Start(s *sim.Sim) { s.Schedule(0, 0, 0) }

func (m *logbook) Handle(s *sim.Sim, _ sim.Event) {
	if m.FailAt > 0 && s.Replication() == m.FailAt {
		panic("the logbook is lost")
	}
	m.steps.Inc()
	m.entries.Push(s.Replication())
	if gap := m.dice.Exponential(1); gap > 0.01 {
		m.gaps.Add(gap)
		s.Schedule(gap, 0, 0)
	}
}

func (m *logbook) ownEntries(s *sim.Sim) (count float64) {
	for i := range m.entries.Len() {
		if m.entries.At(i) == s.Replication() {
			count++
		}
	}
	return count
}

var logbookReport func(*logbook, *sim.Sim, *sim.Report)

func (m *logbook) Report(s *sim.Sim, r *sim.Report) { logbookReport(m, s, r) }
