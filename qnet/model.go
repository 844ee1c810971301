package qnet

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

// A model is the state of one replication of any network.
//
// An event concerns one station, and starts at most one service there. Any further work becomes
// another event at the same instant, so that lanes that are handling different events share most of
// their code. For the same reason a customer who moves on arrives in an event of its own, which also
// lets that instant's completions come first.
//
// Kernels load adjacent words together, so fields that are used together are adjacent. Counts of
// customers are floats, which saves converting them.
//
//lockstep:unify
type model struct {
	// These never change during a run.
	info         *modelInfo    `sim:",shared"`
	sources      []source      `sim:",shared"` // by class; classes are numbered from the highest priority down
	flows        []flow        `sim:",shared"`
	branches     []branch      `sim:",shared"` // of all routes
	choices      []choice      `sim:",shared"`
	choiceFlows  []int         `sim:",shared"` // the flows among which each choice is made, one range after another
	dayIntervals []dayInterval `sim:",shared"` // of all paces and shifts
	day          float64       // the length of the day
	limit        int           // the maximum of len(customers)

	// The tag "-" keeps sim from reporting these statistics by itself; Report does that.
	stations []station `sim:"-"`
	classes  []class   `sim:"-"`

	drain

	customers []customer // the heads of the rings, and then the customers; see ring.go
	freeList  int        // the first unused element of customers, or nobody; the rest are linked by next

	flowStreams  []flowStreams  `sim:"visit"`
	classStreams []classStreams `sim:"class"`
}

// A source describes how the customers of a class enter the network.
type source struct {
	enter         route
	batched       bool
	pace          indexRange          // in model.dayIntervals; its end is 0 if the class has no pace
	dailyProgress float64             // the progress that the pace makes in one day; see dayInterval
	population    int                 // 0 for an open class
	gap           random.Distribution // between arrivals; a constant 0 for a closed class
	batch         random.Distribution
}

// A flow is a pair of a class and a station that the class can reach. It holds the parameters of the
// class's visits there.
type flow struct {
	station   int
	line      int // the ring (see ring.go) in which the class waits at the station
	route     route
	impatient bool // patience is set
	noExit    bool // no route leads out of the network from here
	service   random.Distribution
	patience  random.Distribution
}

// An indexRange is the indexes of a table from first up to, but not including, end.
type indexRange struct{ first, end int }

// A station holds the state and the statistics of one [Station]. A ring, which is a linked list of
// customers, is known by the index of its head in model.customers; see ring.go.
type station struct {
	occupancy
	servers   float64 // in the current shift
	capacity  float64 // +Inf if there is no limit; lowered by one for each reserved place
	firstLine int     // the ring of the highest priority; the waiting lines of the lower ones follow it
	special   bool    // it preempts, has shifts, can make customers wait for room, or is draining

	// served covers the same visits as waits: the sum of their sojourns, and how many met waitTarget.
	served     struct{ sojourn, inTime sim.Counter }
	waits      sim.Histogram
	waitTarget float64

	lost, gaveUp sim.Counter

	// The remaining fields are for preemption, blocking, draining and shifts. A station need not be special
	// to use them: its customers may be blocked by another.
	preempt Preemption // NoPreemption also if there is only one priority, or Infinite servers
	// levels is the number of priorities, and so of lines. If the station preempts, the lines are
	// followed by as many rings of the customers in service.
	levels      int
	preemptions sim.Counter

	blocks      bool      // when it is full, customers stay at their previous station
	roomWaiters int       // the ring of the customers who wait for room here, or nobody if none ever can
	blocked     sim.Level // the customers whose service here has ended, and who wait for room elsewhere
	// completionsNotInWaits counts the completions that the histogram waits does not. That records a visit
	// only when the customer leaves its server, so these are the net growth of blocked since the end of the
	// warm-up and, in a network that drains, the visits that began before countFrom.
	completionsNotInWaits sim.Counter

	shifts     indexRange // in model.dayIntervals; its end is 0 if the station has no shifts
	shift      int        // the next shift to begin
	days       float64    // the number of the day in which that shift lies
	maxServers float64    // over all shifts
	staff      sim.Level  // the servers on shift
	overtime   sim.Level  // the servers that are still busy after their shift
}

// An occupancy holds the numbers of customers at a station, and their integrals over time.
type occupancy struct {
	waiting, busy       float64     // busy includes blocked customers
	queueArea, busyArea sim.Counter // the integrals of waiting and busy
	since               float64     // the time up to which they are integrated
	arrivals            sim.Counter
}

// integrate brings the integrals up to the current time, leaving out the warm-up.
func (occ *occupancy) integrate(s *sim.Sim) {
	elapsed := s.Now() - occ.since
	if measured := s.Measured(); measured < elapsed {
		elapsed = measured
	}
	occ.queueArea.Add(occ.waiting * elapsed)
	occ.busyArea.Add(occ.busy * elapsed)
	occ.since = s.Now()
}

func (m *model) stationOf(flow int) *station { return &m.stations[m.flows[flow].station] }

// full reports whether every place is taken or reserved.
func (st *station) full() bool { return st.waiting+st.busy >= st.capacity }

// A class holds the state and the statistics of one [Class].
type class struct {
	left      struct{ count, sojourn sim.Counter } // the customers who left after service, and the sum of their times in the network
	uncounted sim.Counter                          // the customers who left after service, but had entered before countFrom

	latest, batchRest float64 // the time of the last arrival that was drawn, and how many more customers its batch has
	days, progress    float64 // with a pace: the day of that arrival, and the progress into the day; see dayInterval
}

// A customer is an element of model.customers.
type customer struct {
	next, prev int // its neighbours in a ring

	entered float64 // the time at which it last entered the network
	class   int

	arrived float64     // the time at which it reached its current station
	dest    destination // where it goes after its service there; while it waits for room, the flow that it wants

	// waited is its wait at the current station. While the customer is in a line, the time at which it
	// joined the line is subtracted, so adding the current time gives the wait so far.
	waited float64
	work   float64 // the service time that it needs when its service begins or resumes

	line     int     // its waiting line; or, if its destination is released, the flow in which it has a place
	patience float64 // if this is finite while it waits, a giveUp event is pending

	began float64 // at a station that preempts, the time at which its service began
	at    int     // while it is blocked, the station whose server it holds, or outside
}
