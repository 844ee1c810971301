package engine

import (
	"math"

	"github.com/lockstep/lockstep/random"
)

// A Spec describes a valid network. Its parts refer to each other by index, and it holds the results of
// package qnet's analyses. The fields that have the names of qnet's have their meanings too.
type Spec struct {
	Stations []Station
	Classes  []Class // from the highest priority down
	Flows    []Flow  // sorted by station, and then by class

	Day, Percentiles []float64
	Limit            int // the maximum number of customers in the network

	Drain           bool
	Warmup, Horizon float64

	Digest        string
	Listed        []int // the classes in the order in which the user has listed them
	MayDeadlock   bool
	Deterministic bool // all replications are the same
}

// A Station describes a set of servers, and its waiting line.
type Station struct {
	Name              string
	Servers           int
	Staffing          []int
	Capacity          int
	Blocks            bool
	Preempt, ShiftEnd Preemption
	Discipline        Discipline
	WaitTarget        float64
	ByClass           bool
	NumberUpTo        int

	MayBeBlocked bool // a customer may be held here by another station that is full
	May          Possibilities
}

// Infinite is a number of servers that is never used up.
const Infinite = math.MaxInt32

// A Preemption says what becomes of a service whose server is wanted elsewhere.
type Preemption int

// The kinds of preemption. They have the values of package qnet's constants.
const (
	NoPreemption Preemption = iota
	Resume
	Restart
)

// A Discipline is the order of service within a priority.
type Discipline int

// The disciplines. They have the values of package qnet's constants.
const (
	FIFO Discipline = iota
	LIFO
	RandomOrder
	ProcessorSharing
)

// Possibilities say what can happen at a station. Package sim treats a metric that was 0 in every
// replication as a rare event, and gives it an upper bound. The metric of something that cannot happen
// is marked as exact instead.
type Possibilities struct {
	Arrive, Serve       bool
	Work                bool // a service takes more than no time
	Stay                bool // a visit takes more than no time
	Wait                bool
	Lose, Baulk, Renege bool
	Preempt             bool // a service is interrupted by a higher priority, provided that the station preempts
	Interrupt           bool // a service is interrupted by the end of a shift
	Overrun             bool // a server is occupied past the end of its shift
	Remain              bool // a customer is still there when the replication ends
}

// A Class describes how the customers of one kind enter the network.
type Class struct {
	Name        string
	Priority    int
	Gaps, Batch Values
	RepeatGaps  bool // a sequence of gaps starts again at its end
	Pace        []float64
	Population  int
	Enter       Route

	Closed      bool // its customers belong to a population, though perhaps to another class's
	NeverLeaves bool // no customer can leave the network in this class
}

// A Flow describes the visits of a class to a station that it can reach.
type Flow struct {
	Class, Station                   int
	Service, Patience                Values
	Baulk                            []float64
	Route, OnLoss, OnBaulk, OnRenege Route
	Initial                          int

	NoExit bool // no route leads out of the network from here
}

// Values are a distribution or a sequence. The zero value stands for neither.
type Values struct {
	Distribution random.Distribution
	Sequence     []float64
}

func (v Values) isSet() bool { return v.Sequence != nil || v.Distribution != random.Distribution{} }

// A Route lists the branches that a customer may take. The zero Route leads out of the network.
type Route struct {
	Branches []Branch
	Leaves   bool // the probabilities sum to less than 1
}

// A Branch is one alternative of a route.
type Branch struct {
	P          float64 // above 0
	Flows      []int   // of one class; the customer takes the one with the shortest line
	RandomTies bool
}
