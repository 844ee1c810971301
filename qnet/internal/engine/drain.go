package engine

import "github.com/lockstep/lockstep/sim"

// A network that drains takes no arrivals after the horizon, and runs on until its customers have left.
// Package sim is given no horizon; the model schedules a startDrain event for that time instead. The
// replication ends when no event is left, when a change of shift finds that nobody can be served any more,
// or when the budget of events is used up.

// The budget of events ends a drain that would go on for ever. It is the sum of these two parts.
const (
	drainEvents            = 100_000
	drainEventsPerCustomer = 1_000 // for each customer in the network when draining starts
)

// A drain holds the state of draining.
type drain struct {
	drainAt float64 // the time at which draining starts; +Inf if the network does not drain
	// countFrom is the time from which an arriving customer counts in the metrics. If the network drains,
	// it is the end of the warm-up. Otherwise it is 0: the customers present at the end of the warm-up
	// then make up for those who are still present at the horizon.
	countFrom float64
	draining  bool    // draining has started
	budget    float64 // the number of events that draining may still take
	drainTime float64 // from the start of draining to the last event at any station

	// The averages over time end when draining starts, and are saved here. Both slices are empty unless
	// the network drains.
	stationAverages []averages
	classRates      []float64 // the throughput of each class
}

// beginDraining starts draining: it saves the averages over time, and sets the budget of events.
func (m *model[S, F, C]) beginDraining(s *sim.Sim) {
	m.draining, m.budget = true, drainEvents
	for at := range len(m.stations) {
		st := &m.stations[at]
		m.stationAverages[at] = st.averages(s)
		m.budget += float64(drainEventsPerCustomer * st.present())
		if st.numberShares.end > 0 {
			m.recordNumber(s, st, absent)
		}
	}
	for i := range len(m.classes) {
		m.classRates[i] = m.classes[i].throughput(s)
	}
}

// countDrainEvent counts an event against the budget, and stops the replication if the budget is used
// up.
func (m *model[S, F, C]) countDrainEvent(s *sim.Sim) {
	m.budget, m.drainTime = m.budget-1, s.Now()-m.drainAt
	if m.budget < 0 {
		s.Stop()
	}
}

// hasWork reports whether any customer is in service, can start service, or will give up.
func (m *General) hasWork() bool {
	for at := range len(m.stations) {
		if m.hasWorkAt(&m.stations[at]) {
			return true
		}
	}
	return false
}
