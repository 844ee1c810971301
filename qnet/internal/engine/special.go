package engine

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// finishSpecial does what remains after an event at a special station, at any station while the network drains,
// or where a customer may preempt another. The argument started is the customer whose service the event has begun.
// If there is none and mayStart is set, finishSpecial tries to start one.
func (m *General) finishSpecial(s *sim.Sim, at int, started waiter, mayStart bool) {
	st := &m.stations[at]
	if mayStart && started.customer == nobody && st.waiting.Value() > 0 {
		started = m.serveNext(s, st)
	}
	if m.draining {
		m.countDrainEvent(s)
	}
	if st.numberShares.end > 0 && !m.draining {
		m.recordNumber(s, st, min(st.numberShares.first+int(st.present()), st.numberShares.end-1))
	}
	if intrinsic.Seldom(st.roomWaiters.Len() > 0 && !st.full()) {
		m.reserve(s, st.roomWaiters.Pop(), at)
	}
	if st.discipline == ProcessorSharing {
		st.sharing.update(s, st.onShift, started)
	} else if st.shifts.end > 0 {
		busy := st.busy.Value()
		st.overtime.Set(s, atLeastZero(busy-st.servers))
		// An event starts only one service, so schedule a wake if another can start.
		if started.customer != nobody && st.waiting.Value() > 0 && (busy < st.servers || m.victim(st).customer != nobody) {
			s.ScheduleRanked(0, wake, at, shiftRank)
		}
	}
}

// serveNext starts the service of a station's first waiting customer, on a free server or by preemption, and returns
// that customer, or nobody if it cannot. A server that preemption frees goes to that customer even if a shift has
// ended and left too few.
func (m *General) serveNext(s *sim.Sim, st *station) waiter {
	waiting, busy := st.waiting.Value(), st.busy.Value()
	if busy < st.servers {
		waiting, busy = waiting-1, busy+1
	} else if st.servers == 0 || !m.preempt(s, st) {
		return waiter{}
	}
	w, owner := m.dequeue(s, st)
	m.beginService(s, st, w, owner, busy)
	st.setCounts(s, waiting, busy)
	return w
}
