package qnet

import (
	"math"
	"slices"

	"github.com/lockstep/lockstep/sim"
)

// This file implements blocking after service. A customer whose next station may block goes through
// four events:
//
//  1. In complete, its service ends, but it keeps its server.
//  2. In seekRoom, it reserves a place at the next station, or joins that station's roomWaiters.
//  3. In release, once it has a place, it leaves its server.
//  4. In admit, it arrives at the next station.

// outside is the customer.at of a customer of a closed class who has found its first station full.
// Such a customer waits for room without holding a server.
const outside = -1

// completeSpecial handles the uncommon parts of the end of customer id's service at station at:
// preemption's bookkeeping, blocking, a choice of the shortest line, closed classes and draining.
//
// It returns the kind of the event in which the customer moves on, and the lower part of that event's
// id: a flow for move and admit, a class for reenter, and 0 for choose. A move to leave means that the
// caller is to record the exit and remove the customer; the exit of a closed class is recorded here. The
// kind is none if the customer keeps its server; a seekRoom event is then scheduled.
func (m *model) completeSpecial(s *sim.Sim, id, at int) (sim.Kind, destination) {
	st, c := &m.stations[at], &m.customers[id]
	if c.dest == released { // this is step 3, and the service ended earlier
		st.blocked.Add(s, -1)
		st.completionsNotInWaits.Add(-1) // the caller now counts this completion
		return admit, destination(c.line)
	}
	if st.preempt != NoPreemption {
		m.unlink(id) // from the ring of the customers in service
	}
	if m.draining && (c.dest < leave || c.dest >= firstChoice) && m.flows[m.flowOf(c.dest)].noExit {
		return reenter, destination(c.class) // reenter removes the customer, who could otherwise never leave
	}
	switch {
	case c.dest <= leave: // a flow, or the way out
		return move, c.dest
	case c.dest <= leaveAndReenterBlocking: // the way out for a closed class
		m.recordExit(s, c.class, c.entered)
		if c.dest == leaveAndReenter || m.draining {
			return reenter, destination(c.class)
		}
		c.entered, c.dest = s.Now(), m.nextArrival(c.class).dest
	case !m.choices[c.dest-firstChoice].blocks:
		return choose, 0
	}
	// The next station may block, so the customer keeps its server for now.
	c.at = at
	st.blocked.Add(s, 1)
	st.completionsNotInWaits.Inc()
	s.ScheduleRanked(0, seekRoom, eventID(id, at), seekRoomRank)
	return none, leave
}

// seekRoom chooses a blocked customer's next station, and reserves a place there or makes the customer
// wait for one. A customer who returns to the same station can always take its own place.
func (m *model) seekRoom(s *sim.Sim, id int) {
	c := &m.customers[id]
	flow := m.flowOf(c.dest)
	c.dest = destination(flow)
	at := m.flows[flow].station
	if st := &m.stations[at]; st.blocks && st.full() && at != c.at {
		m.linkBefore(st.roomWaiters, id)
		return
	}
	m.reserve(s, id, at)
}

// admitFirstWaiter reserves a free place at a station, if there is one, for the customer who has
// waited longest for room there.
func (m *model) admitFirstWaiter(s *sim.Sim, at int) {
	st := &m.stations[at]
	if first := m.customers[st.roomWaiters].next; first != st.roomWaiters && !st.full() {
		m.unlink(first)
		m.reserve(s, first, at)
	}
}

// reserve keeps a place at station at for customer id, whose destination must be a [flow] of that
// station. It schedules the customer's next event: release if the customer holds a server, and otherwise
// admit.
func (m *model) reserve(s *sim.Sim, id, at int) {
	m.stations[at].capacity--
	c := &m.customers[id]
	kind, index := admit, int(c.dest)
	if c.at != outside {
		kind, index = release, c.at
		c.line, c.dest = int(c.dest), released
	}
	s.ScheduleRanked(0, kind, eventID(id, index), completeRank)
}

// deadlocked reports whether some customers are blocked for ever: each waits for a station at which
// nobody is being served, can start service, or will give up. It marks the stations that can move by
// themselves, and then those that wait for a marked station.
func (m *model) deadlocked() bool {
	moving := make([]bool, len(m.stations))
	var pending []int
	for i := range m.stations {
		moving[i] = m.canMove(i)
		if moving[i] {
			pending = append(pending, i)
		}
	}
	for len(pending) > 0 {
		roomWaiters := m.stations[pending[0]].roomWaiters
		pending = pending[1:]
		for id := m.customers[roomWaiters].next; id != roomWaiters; id = m.customers[id].next {
			if at := m.customers[id].at; at != outside && !moving[at] {
				moving[at], pending = true, append(pending, at)
			}
		}
	}
	return slices.Contains(moving, false)
}

// canMove reports whether a station has room, or will make room without another station's help.
func (m *model) canMove(at int) bool {
	st := &m.stations[at]
	return !st.full() || st.blocked.Value() == 0 || m.hasWorkAt(at)
}

// hasWorkAt reports whether some customer at a station is being served, can start service in some
// shift, or will give up.
func (m *model) hasWorkAt(at int) bool {
	st := &m.stations[at]
	if blocked := st.blocked.Value(); st.busy > blocked || st.waiting > 0 && st.maxServers > blocked {
		return true
	}
	for line := st.firstLine; line < st.firstLine+st.levels; line++ {
		for id := m.customers[line].next; id != line; id = m.customers[id].next {
			if m.customers[id].patience <= math.MaxFloat64 {
				return true
			}
		}
	}
	return false
}
