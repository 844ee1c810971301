package qnet

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/sim"
)

// The kinds of event. Each comment says what happens, and then what the two parts of the event's id hold.
// The kinds after giveUp are rare, and Handle relies on this order.
const (
	arrive   sim.Kind = iota // a customer arrives from outside: its destination, and its class
	move                     // a customer arrives from another station: the customer, and the flow that it joins
	complete                 // a service ends: the customer, and its station
	giveUp                   // a customer's patience ends: the customer, and its station

	populate   // a customer of a closed class first enters: how many are still to enter, and the class
	reenter    // a customer of a closed class enters again: the customer, and its class
	choose     // a customer picks the shortest of several lines: the customer
	seekRoom   // a customer who still holds its server asks for a place at its next station: the customer, and its station
	release    // a customer with a reserved place leaves its server: the customer, and its station
	admit      // a customer takes its reserved place: the customer, and the flow that it joins
	shift      // the number of servers changes: the station
	wake       // a station starts one more service after a change of shift: the station
	startDrain // the network starts to drain: nothing
)

// Ranks order the events of one instant, the lowest first; see [sim.Sim.ScheduleRanked].
const (
	startDrainRank = iota - 2
	shiftRank      // before completeRank, so that no service begins just as its server's shift ends
	completeRank
	seekRoomRank
	giveUpRank
	firstArrivalRank
)

// moveRank returns the rank of a class's moves between stations. Classes are numbered from the highest
// priority down, so a higher priority moves first. The class's arrivals from outside have the next rank.
func moveRank(class int) int { return firstArrivalRank + 2*class }

// An event's id has two parts. Its low indexBits bits are the index of a station, flow or class. The bits
// above hold a customer, a count or a destination.
const indexBits = 15

// maxInID is the largest value of an id's upper part. It is only reached where an int has 32 bits.
const maxInID = math.MaxInt >> indexBits

// eventID packs the two parts of an id, and splitID unpacks them.
func eventID(upper, index int) int { return upper<<indexBits | index }

func splitID(id int) (upper, index int) {
	return int(uint(id) >> indexBits), id & (1<<indexBits - 1)
}

// Describe returns the text of an event in a trace. It is called before the event is handled. A
// customer's number is reused once that customer has left.
func (m *model) Describe(e sim.Event) string {
	info := m.info
	c, i := splitID(e.ID) // their meanings depend on the kind; see the list of kinds
	switch e.Kind {
	case arrive:
		if destination(c) == emptyArrival && m.classes[i].latest == 0 { // the event of startClass
			return "first arrival of " + info.classes[i] + " is scheduled"
		}
		if destination(c) == emptyArrival {
			return "an empty batch of " + info.classes[i] + " arrives"
		}
		return fmt.Sprintf("%s #%d arrives at %s", info.classes[i], m.nextCustomerNumber(), m.stationName(destination(c)))
	case populate:
		return fmt.Sprintf("%s #%d enters", info.classes[i], m.nextCustomerNumber())
	case shift:
		return fmt.Sprintf("the servers of %s change to %v", info.stations[i].name, m.dayIntervals[m.stations[i].shift].value)
	case startDrain:
		return "arrivals stop, and the network starts to drain"
	case wake:
		return info.stations[i].name + " starts another service"
	}
	who := fmt.Sprintf("%s #%d", info.classes[m.customers[c].class], c-info.rings+1)
	switch e.Kind {
	case move, admit:
		return who + " arrives at " + m.stationName(destination(i))
	case complete:
		return who + " completes service at " + info.stations[i].name
	case giveUp:
		return who + " gives up at " + info.stations[i].name
	case reenter:
		if m.draining {
			return who + " leaves, as the network is draining"
		}
		return who + " enters again"
	case choose:
		return who + " arrives at " + m.stationName(m.customers[c].dest)
	case seekRoom:
		return who + " asks for a place at its next station, and still holds its server at " + info.stations[i].name
	default: // release
		return who + " gets a place at its next station, and leaves " + info.stations[i].name
	}
}

// nextCustomerNumber returns the number that the trace will give to the next new customer. A number is
// the customer's index in m.customers, counted from 1 after the heads of the rings.
func (m *model) nextCustomerNumber() int {
	if m.freeList == nobody {
		return len(m.customers) - m.info.rings + 1
	}
	return m.freeList - m.info.rings + 1
}

// stationName returns the name of the station to which dest leads at this moment.
func (m *model) stationName(dest destination) string {
	return m.info.stations[m.flows[m.flowOf(dest)].station].name
}
