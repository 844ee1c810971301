package engine

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

// General is the model of any network. Each lane may be at a different station, so its kernels move
// stations, flows and classes lane by lane.
//
//lockstep:unify
type General struct {
	model[[]station, []flow, []class]
}

// A table is a list whose length is either 1, or not known until the run.
type table[T station | flow | class] interface{ [1]T | []T }

// A model is the state of one replication of a network, and the code that [General] and [Single] share.
//
// The name of a random stream decides its numbers, and is made of the tags, labels and field names on the
// way to it, such as visit."call"."desk".service. So none of those may change. The option "-" in a tag
// keeps sim from reporting the statistics by itself; Report does that.
type model[S table[station], F table[flow], C table[class]] struct {
	stations  S `sim:"-"`
	flows     F `sim:"visit,-"`
	classes   C `sim:"class,-"`
	customers sim.Pool[customer]
	entries   int     // how many customers have entered the network
	limit     int     // the maximum of customers.Len()
	services  float64 // how many services have been recorded for interruption; see interrupt.go
	placed    int     // how many of the initial customers have arrived
	expected  int     // how many customers there will be at the start
	drain

	// These have an element only for the stations and flows that use the feature.
	sequences      []sequence
	baulkings      []baulking      `sim:"visit"`
	unservedRoutes []unservedRoute `sim:"unserved"`
	orders         []randomOrder   `sim:"station"`
	classVisits    []classVisits   `sim:"-"`
	numberShares   []sim.Level     `sim:"-"`

	// These never change during a run.
	info         *info         `sim:",shared"`
	branches     []branch      `sim:",shared"` // of all routes
	choices      []choice      `sim:",shared"`
	choiceFlows  []int         `sim:",shared"` // the flows among which each choice is made, one range after another
	dayIntervals []dayInterval `sim:",shared"` // of all paces and shifts
	initial      []cohort      `sim:",shared"`
	day          float64       // the length of the day
	redirects    bool          // some customer stays in the network after it has been turned away, baulked or given up
}

// absent is the index of an element that a station, flow or class does not have.
const absent = -1

// An indexRange is the indexes of a table from first up to, but not including, end.
type indexRange struct{ first, end int }

// A station holds the state and the statistics of one [Station]. Kernels move adjacent words together, so the
// fields are in the order of their use: an arrival needs those up to nextLine, and a departure all from servers on.
type station struct {
	capacity float64 // +Inf if there is no limit; lowered by one for each reserved place
	servers  float64 // in the current shift; +Inf with processor sharing, where nobody waits
	// A customer in a line before lastLine may preempt a service. It is 0 if the station does not preempt.
	lastLine int32
	// special says that each event needs finishSpecial, and specialEnd that each completion needs completeSpecial.
	special, specialEnd bool
	interruptible       bool // services are recorded, since they may be interrupted

	arrivals      sim.Counter
	waiting, busy sim.Level // busy includes blocked customers
	nextLine      int       // no line before that of this flow has a customer

	// These three cover the same visits. sojourn is their total length, and inTime counts those that met waitTarget.
	sojourn, inTime sim.Counter
	waits           sim.Histogram
	waitTarget      float64

	stationOptions
}

// stationOptions are the fields of a station that few events use.
type stationOptions struct {
	_ intrinsic.InMemory

	unserved [numReasons]sim.Counter
	flows    indexRange
	onShift  float64 // the same as servers, except with processor sharing

	discipline Discipline
	order      int // in model.orders
	sharing    sharing

	preempt, shiftEnd          Preemption // preempt is NoPreemption also if it could never happen
	preemptions, interruptions sim.Counter

	blocks      bool          // when it is full, customers stay at their previous station
	roomWaiters sim.Line[int] // the customers who wait for room here
	blocked     sim.Level     // the customers whose service here has ended, and who wait for room elsewhere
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

	numberShares indexRange // in model.numberShares; its end is 0 if the station does not report them
	numberShare  int        // the one that is 1 at present
}

func (st *station) present() float64 { return st.waiting.Value() + st.busy.Value() }

func (st *station) setCounts(s *sim.Sim, waiting, busy float64) {
	st.waiting.Set(s, waiting)
	st.busy.Set(s, busy)
}

// full reports whether every place is taken or reserved.
func (st *station) full() bool { return st.present() >= st.capacity }

// A flow is a pair of a class and a station that the class can reach. It holds the parameters and the
// random streams of the class's visits there. The flows of a station are adjacent, from the highest
// priority down, and the first of each priority holds the waiting line of that priority.
type flow struct {
	line line

	station, lineOwner int16 // lineOwner is the flow that holds its waiting line
	impatient          bool
	special            bool // each arrival has more to draw or to count, or is put in order
	route              route

	service     random.Stream
	serviceTime random.Distribution

	flowOptions
	name string `sim:",label"`
}

// flowOptions are the fields of a flow that few events use, or few networks.
type flowOptions struct {
	_ intrinsic.InMemory

	routing      random.Stream `sim:"route"`
	patience     random.Stream
	patienceTime random.Distribution
	inService    sim.Line[service] // in the owner of a line; see interrupt.go

	class                             int
	noExit                            bool            // no route leads out of the network from here
	serviceSequence, patienceSequence int             // in model.sequences
	baulking                          int             // in model.baulkings
	classVisits                       int             // in model.classVisits
	unservedRoutes                    [numReasons]int // in model.unservedRoutes
}

// A class holds the state, the statistics and the random streams of one [Class].
type class struct {
	// left covers the customers who left after service: their number, and the sum of their times in the network.
	left struct{ count, sojourn sim.Counter }

	enter     route
	batchRest int32 // how many members of the current batch have yet to be scheduled
	special   bool  // each gap needs nextSpecialArrival
	arrivals  random.Stream
	gap       random.Distribution

	classOptions
	name string `sim:",label"`
}

// classOptions are the fields of a class that few events use, or few networks.
type classOptions struct {
	_ intrinsic.InMemory

	entering    random.Stream `sim:"enter"`
	batch, ties random.Stream
	batchSize   random.Distribution
	batched     bool

	gapSequence, batchSequence int // in model.sequences

	pace           indexRange // in model.dayIntervals; its end is 0 if the class has no pace
	dailyProgress  float64    // the progress that the pace makes in one day; see dayInterval
	days, progress float64    // the day of the last arrival that was drawn, and the progress into that day

	open         bool // it has arrivals
	closed       bool // its customers enter again when they leave
	entersBlocks bool // a station at which it enters may block
	toEnter      int  // the customers of its population who have yet to enter

	uncounted sim.Counter // the customers who left after service, but had entered before countFrom
}

// A customer is an element of model.customers. With the pool's own word it fills a cache line.
type customer struct {
	// waited is its wait at the current station. While the customer is in a line, the time at which it
	// joined the line is subtracted, so adding the current time gives the wait so far.
	waited  float64
	dest    destination // where it goes next
	place   place
	arrived float64 // the time at which it reached its current station

	entered float64 // the time at which it last entered the network
	// service is the number of its running service, if that is recorded. While the customer is interrupted, it
	// is minus its whole service time. Otherwise it is 0.
	service float64
	number  int32 // counts the customers from 1, for the trace
	origin  int32 // the class in which it entered
}

// A place is where a customer is.
type place struct {
	station int32 // outside while it waits to enter
	flow    int32
}

// nobody stands for no customer. A pool has no such id.
const nobody = 0
