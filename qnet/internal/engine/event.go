package engine

import "github.com/lockstep/lockstep/sim"

// The kinds of event. Each comment says what happens, and then what the event's id is. Handle relies on
// this order.
const (
	complete   sim.Kind = iota // a service ends: the customer
	giveUp                     // a customer's patience ends: the customer
	arrive                     // a customer arrives from outside: its class
	firstGap                   // the first arrival is drawn: the class
	emptyBatch                 // a batch of nobody arrives: the class

	// The remaining kinds are rare. A move is rare because it is seldom scheduled: see depart.
	move         // a customer arrives at its destination, which is a flow: the customer
	populate     // a customer of a closed class first enters: the class
	placeInitial // a customer who is there from the start arrives: the index in model.initial
	reenter      // a customer of a closed class enters again: the customer
	choose       // a customer picks the shortest of several lines: the customer
	seekRoom     // a customer who still holds its server asks for a place at its next station: the customer
	release      // a customer with a reserved place leaves its server: the customer
	admit        // a customer takes its reserved place: the customer
	shift        // the number of servers changes: the station
	wake         // a station starts one more service after a change of shift: the station
	startDrain   // the network starts to drain: nothing

	none // not an event: the customer keeps its server
)

// Ranks order the events of one instant, the lowest first; see [sim.Sim.ScheduleRanked].
const (
	startDrainRank = iota - 2
	shiftRank      // before completeRank, so that no service begins just as its server's shift ends
	completeRank
	seekRoomRank
	giveUpRank
	placeInitialRank
	firstArrivalRank
)

// moveRank returns the rank of a class's moves between stations. Classes are numbered from the highest
// priority down, so a higher priority moves first. The class's arrivals from outside have the next rank.
func moveRank(class int) int { return firstArrivalRank + 2*class }
