package qnet

import (
	"math"

	"github.com/lockstep/lockstep/random"
)

// A Network is a set of stations, and the classes of customer that visit them. All its times are in
// one unit, which the user chooses.
type Network struct {
	Stations []Station
	Classes  []Class
	// Day has the lengths of the periods of a day, which starts at time 0 and repeats.
	// It is needed only for [Station.Staffing] and [Class.Pace].
	Day []float64
	// Percentiles are the percentiles of the waiting time, from 0 to 100, that are reported for each
	// station. If it is nil, they are 50 and 95.
	Percentiles []float64
	// Drain stops the arrivals at the horizon, and runs on until the customers in the network have left.
	// The figures per customer then cover everybody who arrives between the warm-up and the horizon. The
	// averages over time still end at the horizon. The rules are in docs/reference/networks.md.
	Drain bool
}

func (n Network) percentiles() []float64 {
	if n.Percentiles == nil {
		return []float64{50, 95}
	}
	return n.Percentiles
}

// A Station is a set of identical servers with one waiting line. A higher priority is served first,
// and equal priorities in the order of its Discipline.
type Station struct {
	Name string
	// Servers is 1 or more, or [Infinite]. It is 0 if there is a Staffing.
	Servers int
	// Staffing has the number of servers in each period of the day, which may be 0 or [Infinite].
	Staffing []int
	// ShiftEnd says what happens to the services for which a new period has too few servers. With
	// [NoPreemption], a server whose shift is over first finishes with its customer.
	ShiftEnd Preemption
	// Discipline is the order of service. [ProcessorSharing] allows no ShiftEnd or Preempt.
	Discipline Discipline
	// Capacity is the maximum number of customers present, in service or waiting, or 0 for no limit. A
	// customer who finds the station full is turned away, unless Blocks is set.
	Capacity int
	// Blocks makes a customer who finds the station full stay at its previous station, holding its server
	// there, until there is room. Arrivals from outside are still turned away.
	Blocks  bool
	Preempt Preemption
	// WaitTarget is the longest wait that counts towards the service level.
	WaitTarget float64
	// ByClass adds the waits, the service level and the shares of those not served, for each class that
	// can reach the station.
	ByClass bool
	// NumberUpTo, if it is above 0, adds the distribution of the number of customers present: the share of
	// the time for each number from 0 to NumberUpTo, and for all greater ones together. It is at most 1,000.
	NumberUpTo int
}

// A Discipline is the order in which a station serves the customers of one priority.
type Discipline int

const (
	// FIFO serves the customer who has waited longest.
	FIFO Discipline = iota
	// LIFO serves the customer who came last. It interrupts no service.
	LIFO
	// RandomOrder serves each waiting customer next with the same probability.
	RandomOrder
	// ProcessorSharing serves all customers at once, whatever their priorities. While they outnumber the
	// servers, each is served at the speed of servers / customers.
	ProcessorSharing
)

// Infinite is a number of servers that is never used up.
const Infinite = math.MaxInt32

// A Preemption says what happens to a service whose server is wanted elsewhere: by a customer of a higher
// priority, or because its shift is over.
type Preemption int

const (
	// NoPreemption lets every service run to its end.
	NoPreemption Preemption = iota
	// Resume interrupts that service. The interrupted customer later gets the rest of its service time.
	Resume
	// Restart interrupts that service. The interrupted customer later needs its whole service time again.
	Restart
)

// A Class is a kind of customer. It is closed if it has a Population, and open if it has Arrivals or
// Initial customers. A class with none of these has only the customers who change to it: see [Branch].
// Open and closed customers cannot share a class.
//
// The keys of its maps are the names of stations. A time that is drawn below 0 counts as 0.
type Class struct {
	Name     string
	Priority int // higher goes first

	// Arrivals is the distribution of the gaps between arrivals. The first arrival comes after one gap.
	Arrivals random.Distribution
	// Pace, if it is set, multiplies the arrival rate in each period of the day: at a pace of 2, a gap
	// takes half as long. At a pace of 0, nobody arrives.
	Pace []float64
	// Batch, if it is set, is the number of customers who arrive together, rounded to a whole number.
	Batch random.Distribution
	// Population is the number of customers, who all enter at time 0. One who leaves,
	// gives up or is turned away enters again at once. One who finds its first station full waits for room.
	Population int

	// Initial is the number of customers who are already at each station at time 0. They arrive before
	// all others, never baulk, and must fit the station's capacity. A closed class cannot have any.
	Initial map[string]int

	// Enter leads to the first station. Its probabilities sum to 1. Only Arrivals and a Population need it.
	Enter Route
	// Service has the service time at each station that the class can reach.
	Service map[string]random.Distribution
	// Patience is how long a customer waits at each station for its service to begin. It then gives up.
	// At a station without an entry, it waits for ever.
	Patience map[string]random.Distribution
	// Route says where a customer goes after each station. After a station without an entry, all leave the
	// network.
	Route map[string]Route

	// Baulk has, for each station, the probabilities that a customer who finds no free server refuses to
	// join a line of 0, 1, 2 and so on. The last one holds for all longer lines too.
	Baulk map[string][]float64
	// OnLoss, OnBaulk and OnRenege say where a customer goes who is turned away from a station, baulks
	// there, or gives up there. Without an entry, all leave the network. The move takes no time, so a delay
	// before a retry is a station with [Infinite] servers.
	OnLoss, OnBaulk, OnRenege map[string]Route

	// Sequences replace some of the distributions above.
	Sequences Sequences
}

// Sequences are lists of values that a class uses in order, in every replication. Each stands in for the
// distribution of the same name in [Class], which must then be left out. A sequence starts again at its
// end, except that of the arrivals. It has at least one value, and its values are finite and not negative.
type Sequences struct {
	// Arrivals has the gaps between arrivals, so a first gap of 0 is an arrival at time 0. Nobody arrives
	// after the last gap, unless RepeatArrivals is set.
	Arrivals       []float64
	RepeatArrivals bool

	// Batch has the size of each batch, which is rounded to a whole number.
	Batch []float64
	// Service and Patience have the times of the first, second and later customers of the class to reach
	// each station. A customer who is turned away or baulks uses up its values too.
	Service, Patience map[string][]float64
}

// A Route lists the branches that a customer may take. If their probabilities sum to less than 1, the
// remainder is the probability of leaving the network.
type Route []Branch

// A Branch is one alternative of a route, which is taken with probability P.
type Branch struct {
	P float64
	// To names the next station. If it names several, the customer considers those that have room, and
	// takes the one with the shortest line or the most free servers. A tie goes to the first.
	To []string
	// RandomTies gives each of the stations that tie the same chance instead.
	RandomTies bool
	// Class, if it is set, is the class to which the customer changes. It arrives at the next station with
	// that class's priority, times and routes. A branch of [Class.Enter] cannot change the class.
	Class string
}

// To returns the route that takes everybody to one station or, given several, to the one with the
// shortest line.
func To(stations ...string) Route { return Route{{P: 1, To: stations}} }

// The main limits of a network. All limits are listed in docs/reference/model-file.md.
const (
	MaxStations = 1_000
	MaxClasses  = 100
	MaxCount    = 1_000_000 // servers, places, or customers of all closed classes, or all Initial customers
	MaxName     = 200       // bytes
)

const (
	maxServices       = 10_000  // service times, in all classes together
	maxBranches       = 200_000 // stations that are named in routes, in all classes together
	maxPeriods        = 10_080  // a week of minutes
	maxPercentiles    = 20
	maxNumberUpTo     = 1_000
	maxBaulkValues    = 1_000_000  // in all lists of Baulk together
	maxSequenceValues = 10_000_000 // in all sequences together
)
