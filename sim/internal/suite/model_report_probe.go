package suite

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A reportProbe model tests the calls of the method Report. It takes a random number of steps, so
// its replications end out of order. Each step pushes the replication's number onto a line,
// so a test can tell whether Report sees the state of the right replication.
//
//lockstep:unify
type reportProbe struct {
	Scenario int // only for the test's Report to read
	FailAt   int // the replication that fails, unless it is 0

	steps   sim.Counter
	gaps    sim.Histogram `sim:"-"`
	entries sim.Line[int]
	dice    random.Stream
}

func (m *reportProbe) Start(s *sim.Sim) { s.Schedule(0, 0, 0) }

func (m *reportProbe) Handle(s *sim.Sim, _ sim.Event) {
	if m.FailAt > 0 && s.Replication() == m.FailAt {
		panic("a planned failure")
	}
	m.steps.Inc()
	m.entries.Push(s.Replication())
	if gap := m.dice.Exponential(1); gap > 0.01 {
		m.gaps.Add(gap)
		s.Schedule(gap, 0, 0)
	}
}

// ownEntries counts the entries that hold the number of the current replication.
func (m *reportProbe) ownEntries(s *sim.Sim) (count float64) {
	for i := range m.entries.Len() {
		if m.entries.At(i) == s.Replication() {
			count++
		}
	}
	return count
}

// probeReport is the body of Report. Tests set it with onReport.
var probeReport func(*reportProbe, *sim.Sim, *sim.Report)

func (m *reportProbe) Report(s *sim.Sim, r *sim.Report) { probeReport(m, s, r) }
