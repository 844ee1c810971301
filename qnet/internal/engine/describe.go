package engine

import (
	"fmt"

	"github.com/lockstep/lockstep/sim"
)

// Describe returns the text of an event in a trace. It is called before the event is handled, and does not
// change the model.
func (m *General) Describe(e sim.Event) string {
	stations, classes := m.info.Stations, m.info.Classes
	newcomer := func(class int) string { return fmt.Sprintf("%s #%d", classes[class].Name, m.entries+1) }
	switch e.Kind {
	case arrive:
		c := &m.classes[e.ID]
		entering := c.entering
		dest := m.pick(c.enter, &entering)
		_ = entering // a copy, so that Handle draws the same number
		return newcomer(e.ID) + " arrives at " + m.stationName(dest)
	case firstGap:
		return "first arrival of " + classes[e.ID].Name + " is scheduled"
	case emptyBatch:
		return "an empty batch of " + classes[e.ID].Name + " arrives"
	case populate:
		return newcomer(e.ID) + " enters"
	case placeInitial:
		dest := m.initial[e.ID].dest
		return newcomer(dest.class()) + " is at " + m.stationName(dest) + " from the start"
	case shift:
		servers := fmt.Sprint(int(m.dayIntervals[m.stations[e.ID].shift].value))
		if servers == fmt.Sprint(Infinite) {
			servers = "inf"
		}
		return fmt.Sprintf("the servers of %s change to %s", stations[e.ID].Name, servers)
	case startDrain:
		return "arrivals stop, and the network starts to drain"
	case wake:
		return stations[e.ID].Name + " starts another service"
	}
	return m.describeCustomer(e.Kind, m.customers.At(e.ID))
}

// describeCustomer returns the text of an event whose id is a customer.
func (m *General) describeCustomer(kind sim.Kind, c *customer) string {
	who := func(class int) string { return fmt.Sprintf("%s #%d", m.info.Classes[class].Name, c.number) }
	switch {
	case kind == move || kind == admit || kind == choose:
		return who(c.dest.class()) + " arrives at " + m.stationName(c.dest)
	case kind == reenter && m.draining:
		return who(m.flows[c.place.flow].class) + " leaves, as the network is draining"
	case kind == reenter:
		return who(int(c.origin)) + " enters again"
	}
	name, here := who(m.flows[c.place.flow].class), m.info.Stations[c.place.station].Name
	switch kind {
	case complete:
		return name + " completes service at " + here
	case giveUp:
		return name + " gives up at " + here
	case seekRoom:
		return name + " asks for a place at its next station, and still holds its server at " + here
	default: // release
		return name + " gets a place at its next station, and leaves " + here
	}
}

// stationName returns the name of the station to which dest leads at this moment.
func (m *General) stationName(dest destination) string {
	flow := dest.index()
	if dest >= firstChoice {
		ties := m.classes[dest.class()].ties
		flow = m.shortest(m.choices[(dest-firstChoice).index()], &ties)
		_ = ties // a copy, so that Handle draws the same numbers
	}
	return m.info.Stations[m.flows[flow].station].Name
}
