package engine

import (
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

// outside is the station of a customer of a closed class who has found its first station full.
// Such a customer waits for room without holding a server.
const outside = -1

// seekRoom chooses a blocked customer's next station, and reserves a place there or makes the customer
// wait for one. A customer who returns to the same station can always take its own place.
func (m *General) seekRoom(s *sim.Sim, id int) {
	c := m.customers.At(id)
	c.dest = m.resolve(c.dest)
	at := int(m.flows[c.dest.index()].station)
	if st := &m.stations[at]; st.blocks && st.full() && at != int(c.place.station) {
		st.roomWaiters.Push(id)
		return
	}
	m.reserve(s, id, at)
}

// reserve keeps a place at station at for customer id, whose destination must be a [flow] of that
// station. It schedules the customer's next event: release if the customer holds a server, and otherwise
// admit.
func (m *General) reserve(s *sim.Sim, id, at int) {
	m.stations[at].capacity--
	kind := release
	if m.customers.At(id).place.station == outside {
		kind = admit
	}
	s.ScheduleRanked(0, kind, id, completeRank)
}

// deadlocked reports whether some customers are blocked for ever: each waits for a station at which
// nobody is being served, can start service, or will give up. It marks the stations that can move by
// themselves, and then those that wait for a marked station.
func (m *model[S, F, C]) deadlocked() bool {
	moving := make([]bool, len(m.stations))
	var pending []int
	for at := range moving {
		st := &m.stations[at]
		if !st.full() || st.blocked.Value() == 0 || m.hasWorkAt(st) {
			moving[at], pending = true, append(pending, at)
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		waiters := &m.stations[pending[0]].roomWaiters
		for i := range waiters.Len() {
			if at := int(m.customers.At(waiters.At(i)).place.station); at != outside && !moving[at] {
				moving[at], pending = true, append(pending, at)
			}
		}
	}
	return slices.Contains(moving, false)
}

// hasWorkAt reports whether some customer at a station is being served, can start service in some
// shift, or will give up.
func (m *model[S, F, C]) hasWorkAt(st *station) bool { return st.canServe() || m.willGiveUp(st) }

// canServe reports whether some customer is being served, or can start service in some shift.
func (st *station) canServe() bool {
	blocked := st.blocked.Value()
	return st.busy.Value() > blocked && st.maxServers > 0 || st.waiting.Value() > 0 && st.maxServers > blocked
}
