package engine

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A reason says why a customer leaves a station.
type reason int

const (
	lost reason = iota // it has found the station full
	baulked
	gaveUp
	served
	stays // not a reason: the customer remains in the network

	numReasons = served // of leaving without service
)

// An unservedRoute says where the customers of a flow go who leave for one reason.
type unservedRoute struct {
	route   route
	routing random.Stream `sim:"route"`
	name    string        `sim:",label"`
}

// remove takes customer id out of the pool. It reached its place at the time arrived. If it was not served, remove
// counts it, and may send it on under a new id. Its old id thus never outlives its place in a waiting line.
func (m *General) remove(s *sim.Sim, id int, why reason, at place, arrived float64) {
	if intrinsic.Seldom(why != served && m.redirects) {
		m.redirect(s, id, why)
	} else {
		m.customers.Free(id)
	}
	if why == served {
		return
	}
	f := &m.flows[at.flow]
	if why == gaveUp {
		m.abandon(int(f.lineOwner))
	}
	if why != gaveUp || arrived >= m.countFrom { // always true unless the network drains
		m.stations[at.station].unserved[why].Inc()
		if intrinsic.Seldom(f.special && f.classVisits != absent) {
			m.classVisits[f.classVisits].unserved[why].Inc()
		}
	}
}

// refuse removes a customer who has just arrived, and finds the station full or else baulks.
func (m *General) refuse(s *sim.Sim, id int, full bool, at place) {
	why := baulked
	if full {
		why = lost
	}
	m.remove(s, id, why, at, s.Now())
}

// redirect frees the id of a customer who was not served, and sends the customer along its flow's route for that
// reason. If that leads out of the network, a customer of a closed class enters again.
func (m *General) redirect(s *sim.Sim, id int, why reason) {
	c := *m.customers.At(id)
	m.customers.Free(id)
	f := &m.flows[c.place.flow]
	c.dest = leave
	if i := f.unservedRoutes[why]; i != absent {
		r := &m.unservedRoutes[i]
		c.dest = m.pick(r.route, &r.routing)
	}
	kind, class := move, c.dest.class()
	switch {
	case c.dest >= firstChoice:
		kind = choose
	case c.dest >= leave && m.classes[f.class].closed:
		kind, class = reenter, int(c.origin)
	case c.dest >= leave:
		return
	}
	s.ScheduleRanked(0, kind, m.customers.Add(c), moveRank(class))
}
