package engine

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// clockError bounds, as a fraction of the clock, how much rounding may have lengthened a wait.
const clockError = 0x1p-44

// isInTime reports whether a wait that has ended by now meets the station's target.
func (st *station) isInTime(s *sim.Sim, waited float64) bool {
	return waited <= st.waitTarget+float64(s.Now()*clockError)
}

// complete ends the service of customer id, of which c is a copy, at station st. Unless the customer is blocked,
// it records the visit. It returns move if the caller must take the customer to c.dest, which is then a flow or the
// way out. Otherwise it schedules the customer's next event, and returns its kind, or none if the customer keeps
// its server. The flag released says that the customer has been blocked, and now has a place.
func (m *General) complete(s *sim.Sim, id int, c customer, st *station, released bool) (next sim.Kind) {
	next = move
	if intrinsic.Seldom(c.dest >= leaveAndReenter || released || st.specialEnd || m.draining) {
		next = m.completeSpecial(s, id, released)
	}
	if next != none {
		m.recordVisit(s, st, c.arrived, c.waited)
	}
	return next
}

// recordVisit counts a customer who leaves a station after its service.
func (m *model[S, F, C]) recordVisit(s *sim.Sim, st *station, arrived, waited float64) {
	if intrinsic.Seldom(arrived < m.countFrom) { // only in a network that drains: it arrived in the warm-up
		st.completionsNotInWaits.Inc()
		return
	}
	st.sojourn.Add(s.Now() - arrived)
	if st.isInTime(s, waited) {
		st.inTime.Inc()
	}
	st.waits.Add(waited)
}

// completeSpecial handles the uncommon parts of the end of a service: processor sharing, figures by class,
// blocking, a choice of the shortest line, closed classes and draining. Its result is that of complete.
func (m *General) completeSpecial(s *sim.Sim, id int, released bool) sim.Kind {
	c := m.customers.At(id)
	st := &m.stations[c.place.station]
	kind, rank := admit, completeRank
	if released { // the service ended earlier; see blocking.go
		st.blocked.Add(s, -1)
		st.completionsNotInWaits.Add(-1) // the caller now counts this completion
	} else {
		if st.discipline == ProcessorSharing {
			st.sharing.complete(s)
		}
		kind, rank = m.nextEvent(s, c)
	}
	if kind != move {
		s.ScheduleRanked(0, kind, id, rank)
	}
	if kind == seekRoom {
		st.blocked.Add(s, 1)
		st.completionsNotInWaits.Inc()
		return none
	}
	if i := m.flows[c.place.flow].classVisits; i != absent && c.arrived >= m.countFrom {
		m.classVisits[i].addServed(c.waited, st.isInTime(s, c.waited))
	}
	return kind
}

// nextEvent returns the event that takes a customer who has been served towards its destination. It records the
// exit of a closed class.
func (m *General) nextEvent(s *sim.Sim, c *customer) (kind sim.Kind, rank int) {
	switch dest := c.dest; {
	case m.draining && !dest.isExit() && m.flows[m.resolve(dest).index()].noExit:
		return reenter, moveRank(dest.class()) // which removes the customer, who could otherwise never leave
	case dest < leaveAndReenter: // a flow, or the way out
		return move, moveRank(dest.class())
	case dest < firstChoice: // the way out for a closed class
		m.recordExit(s, dest.class(), c.entered)
		origin := &m.classes[c.origin]
		if !origin.entersBlocks || m.draining {
			return reenter, moveRank(int(c.origin))
		}
		c.entered, c.dest = s.Now(), m.pick(origin.enter, &origin.entering)
	case !m.choices[(dest - firstChoice).index()].blocks:
		return choose, moveRank(dest.class())
	}
	return seekRoom, seekRoomRank
}

// recordExit counts a customer who leaves the network after its last service.
func (m *model[S, F, C]) recordExit(s *sim.Sim, class int, entered float64) {
	c := &m.classes[class]
	if intrinsic.Seldom(entered < m.countFrom) { // only in a network that drains: it entered in the warm-up
		c.uncounted.Inc()
		return
	}
	c.left.count.Inc()
	c.left.sojourn.Add(s.Now() - entered)
}
