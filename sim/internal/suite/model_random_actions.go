package suite

import (
	"math"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A randomActions model uses the event list, lines, resources and statistics at random, and
// folds every event and every removed item into a digest. It can also inject a fault.
//
//lockstep:unify
type randomActions struct {
	events int // the number of events that the model tries to keep pending
	fault  fault
	// The fault is injected in these replications, from the time faultAt on.
	faultyReplications [2]int
	faultAt            float64

	dice    random.Stream
	pending int // an estimate of the number of pending events
	digest  uint64
	// The model has lines in all three kinds of place: in a field, in an array, and in a slice (the tills).
	urgent sim.PriorityLine[int32]
	lines  [2]sim.Line[parcel]
	shops  []shop

	sum, median sim.Tally // checks for tests to compare: the digest, and a median of sales plus a share
}

// A parcel is an item in a line. Its fields differ in size.
type parcel struct {
	weight float64
	to     uint16
}

// A shop is a slice element that contains a resource and statistics.
type shop struct {
	tills  sim.Resource[int]
	sales  sim.Histogram `sim:",sd,min,p10"`
	visits sim.Counter   `sim:",rate"`
}

// everyReplication, as the first of faultyReplications, injects the fault in every replication.
const everyReplication = -1

// A fault is a mistake of a model that must end the run with an error.
type fault int

const (
	noFault fault = iota
	negativeDelay
	nanDelay
	badParameter
	badIndex
	ownPanic
	longLine
	longList
	endlessSchedule
	zeroDelayLoop
	emptyLine
	badObservation
	infiniteCounter // a counter that is not finite; the model adds NaN
	badID
	badRank
)

// An action schedules or cancels one event.
type action struct {
	cancel   bool
	delay    float64
	kind     sim.Kind
	id, rank int
}

// newAction makes an action from the random bits x, given the numbers of pending and wanted events.
// It uses few distinct times, ids and ranks, so that ties are common and cancels find their events.
func newAction(x uint64, pending, wanted int) action {
	a := action{cancel: x&7 == 0 && pending > 2, delay: float64(float64(x>>3&15) / 4), kind: sim.Kind(x >> 7 & 1 * 255), id: int(x>>8&0xffff) % wanted}
	switch x >> 24 & 15 {
	case 0:
		a.rank = math.MinInt16
	case 1:
		a.rank = math.MaxInt16
	case 2, 3:
		a.rank = int(x>>28&3) - 2
	case 4:
		a.delay = math.Inf(1)
	case 5:
		a.delay = float64(a.delay * 100)
	}
	return a
}

func (c *randomActions) Start(s *sim.Sim) { s.Schedule(0, 0, 0) }

func (c *randomActions) Handle(s *sim.Sim, e sim.Event) {
	c.addToDigest(math.Float64bits(s.Now()) + uint64(e.Kind)<<8 + uint64(e.ID)<<16)
	x, f := c.dice.Uint64(), noFault
	if r := s.Replication(); s.Now() >= c.faultAt && (r == c.faultyReplications[0] || r == c.faultyReplications[1] || c.faultyReplications[0] == everyReplication) {
		f = c.fault
	}
	if f != zeroDelayLoop {
		c.useLines(x, f)
		c.useShop(s, x>>16, f)
	}

	actions := int(x >> 62)
	c.pending--
	switch {
	case f == endlessSchedule:
		actions = math.MaxInt
	case f == zeroDelayLoop:
		actions = 1
	case f == longList, c.pending < c.events:
		actions += 4
	}
	for range actions {
		c.act(s, c.injectFault(newAction(c.dice.Uint64(), c.pending, c.events), f))
	}
}

// act applies an action and updates c.pending. To keep that near c.events, it skips scheduling an
// event of rank 0 if too many are pending.
func (c *randomActions) act(s *sim.Sim, a action) {
	switch {
	case a.cancel:
		s.Cancel(a.kind, a.id)
		c.pending--
	case a.rank != 0 || c.pending <= c.events:
		s.ScheduleRanked(a.delay, a.kind, a.id, a.rank)
		if !math.IsInf(a.delay, 1) {
			c.pending++
		}
	}
}

// injectFault returns the action a, changed so that it causes f if f concerns the event list.
// For badParameter and ownPanic it panics itself. It zeroes c.pending if it changes a, so that act
// does not skip the action.
func (c *randomActions) injectFault(a action, f fault) action {
	switch f {
	default:
		return a
	case negativeDelay:
		a.delay = -1
	case nanDelay:
		a.delay = math.NaN()
	case badParameter:
		a.delay = c.dice.Uniform(2, a.delay-100)
	case ownPanic:
		panic("out of cheese")
	case longList, endlessSchedule:
		a.delay = 1
	case zeroDelayLoop:
		a.delay = 0
	case badID:
		a.id = -1
	case badRank:
		a.rank = 1 << 15
	}
	a.cancel, c.pending = false, 0
	return a
}

func (c *randomActions) addToDigest(x uint64) { c.digest = (c.digest<<7 | c.digest>>57) + x }

// useLines pushes an item, removes one or does nothing, as the random bits x choose, both in one of
// c.lines and in c.urgent. It injects f if that concerns lines.
func (c *randomActions) useLines(x uint64, f fault) {
	line := &c.lines[x&1]
	switch op := x >> 1 & 7; {
	case f == emptyLine:
		line.Clear()
		line.Pop()
	case op < 4 || f == longLine:
		line.Push(parcel{float64(x >> 40), uint16(x >> 8)})
		c.urgent.Push(float64(x>>4&3), int32(x>>32))
	case op < 7 && line.Len() > 0:
		p := line.Remove(int(x>>8&0xff) % min(line.Len(), 4))
		c.addToDigest(uint64(int(p.weight)) + uint64(p.to) + uint64(c.urgent.Remove(int(x>>8&1)*(c.urgent.Len()/2))))
	}
}

// useShop records a sale and uses the tills of a shop, as the random bits x choose. It injects f
// if that concerns an index or a statistic.
func (c *randomActions) useShop(s *sim.Sim, x uint64, f fault) {
	which, sale := int(x&0xff)%len(c.shops), float64(float64(x>>20&0xfff)/16)-20
	switch f {
	case badIndex:
		which = 1 << 30
	case badObservation:
		sale = math.NaN()
	case infiniteCounter:
		c.shops[0].visits.Add(math.NaN())
	}
	shop := &c.shops[which]
	shop.visits.Inc()
	shop.sales.Add(sale)
	switch customer := int(x >> 10 & 7); x >> 8 & 3 {
	case 0:
		shop.tills.JoinWithPriority(s, customer, float64(x>>13&3)-1)
	case 1:
		shop.tills.Leave(s, customer)
	case 2:
		if shop.tills.Busy() > 0 {
			shop.tills.Release(s)
		}
	}
	if customer, ok := shop.tills.Serve(s); ok {
		c.addToDigest(uint64(customer))
	}
}

func (c *randomActions) Finish(*sim.Sim) {
	c.sum.Add(float64(c.digest >> 11))
	if sales := &c.shops[0].sales; sales.Tally().Count() > 0 {
		c.median.Add(sales.Quantile(0.5) + sales.Share(3))
	}
}
