package engine

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/sim"
)

// startClass schedules the first event of a class. For a closed class it is a populate event, which
// brings in the population one customer at a time. For an open class it draws the first arrival.
func (m *model[S, F, C]) startClass(s *sim.Sim, class int) {
	kind := firstGap
	if c := &m.classes[class]; c.toEnter > 0 {
		kind = populate
	} else if !c.open {
		return
	}
	s.ScheduleRanked(0, kind, class, moveRank(class))
}

// scheduleArrival schedules the next arrival of a class.
func (m *model[S, F, C]) scheduleArrival(s *sim.Sim, class int) {
	c := &m.classes[class]
	time, kind := s.Now(), arrive
	if intrinsic.Seldom(c.batchRest > 0) {
		c.batchRest--
	} else {
		gap := atLeastZero(c.arrivals.Draw(c.gap))
		time += gap
		if intrinsic.OutOfLine(c.special) {
			time, kind = m.nextSpecialArrival(s, c, gap)
		}
	}
	if time >= m.drainAt { // nobody arrives once the network drains
		time = math.Inf(1)
	}
	s.ScheduleRankedAt(time, kind, class, moveRank(class)+1)
}

// arriveFromOutside schedules the next arrival of a class. If the present event brings a customer, it returns the
// flow that the customer joins, and otherwise leave.
func (m *General) arriveFromOutside(s *sim.Sim, class int, brings bool) destination {
	m.scheduleArrival(s, class)
	if !brings {
		return leave
	}
	c := &m.classes[class]
	dest := m.pick(c.enter, &c.entering)
	if intrinsic.Seldom(dest >= firstChoice) {
		dest = m.resolve(dest)
	}
	return dest
}

// nextSpecialArrival returns the time and the kind of the next event of a class with a sequence, a pace or
// batches, and begins that event's batch. The argument gap has been drawn from the class's distribution.
func (m *model[S, F, C]) nextSpecialArrival(s *sim.Sim, c *class, gap float64) (time float64, kind sim.Kind) {
	if c.gapSequence != absent {
		gap = m.sequences[c.gapSequence].take()
	}
	time = s.Now() + gap
	if c.pace.end > 0 && gap <= math.MaxFloat64 {
		time = max(s.Now(), m.pacedArrivalTime(c, gap))
	}
	if !c.batched {
		return time, arrive
	}
	size := c.batch.Draw(c.batchSize)
	if c.batchSequence != absent {
		size = m.sequences[c.batchSequence].take()
	}
	if size = math.Floor(size + 0.5); size < 1 {
		return time, emptyBatch
	}
	c.batchRest = int32(min(size, math.MaxInt32)) - 1
	return time, arrive
}

// newCustomer returns a customer who enters now, and who is not yet in the pool. It panics, which fails the
// replication, if the network is at its limit.
func (m *General) newCustomer(s *sim.Sim, class int) customer {
	if m.customers.Len() >= m.limit {
		panic(m.overflow())
	}
	m.entries++
	return customer{entered: s.Now(), number: int32(m.entries), origin: int32(class)}
}

// overflow returns the error for too many customers. It names the station that has the most.
func (m *model[S, F, C]) overflow() error {
	worst := 0
	for i := range len(m.stations) {
		if m.stations[i].present() > m.stations[worst].present() {
			worst = i
		}
	}
	return fmt.Errorf("the network is past its limit of %s, and %.0f of them are at station %q; "+
		"if its queue grows without bound, give it more servers, a capacity or patience, and otherwise raise the run's limit",
		plural.Count(m.limit, "customer"), m.stations[worst].present(), m.info.Stations[worst].Name)
}

// enter handles a populate or reenter event: a customer of a closed class enters the network. It returns the
// customer, and its first flow, or leave if the customer must wait outside for room there. While the
// network drains, the customer is removed instead.
func (m *General) enter(s *sim.Sim, e sim.Event) (id int, dest destination) {
	id = e.ID
	if m.draining {
		m.customers.Free(id)
		return nobody, leave
	}
	if class := e.ID; e.Kind == populate {
		if m.classes[class].toEnter--; m.classes[class].toEnter > 0 {
			s.ScheduleRanked(0, populate, class, moveRank(class))
		}
		id = m.customers.Add(m.newCustomer(s, class))
	}
	c := m.customers.At(id)
	origin := &m.classes[c.origin]
	c.entered, c.dest = s.Now(), m.resolve(m.pick(origin.enter, &origin.entering))
	if st := m.stationOf(c.dest); st.full() {
		c.place.station = outside
		st.roomWaiters.Push(id)
		return nobody, leave
	}
	return id, c.dest
}

// A cohort is the customers of one flow who are there from the start.
type cohort struct {
	dest destination
	upTo int // the number of customers in this cohort and the earlier ones
}

// placeInitial returns the flow of the next customer of a cohort, and schedules the one after it.
func (m *General) placeInitial(s *sim.Sim, cohort int) destination {
	dest := m.initial[cohort].dest
	if m.placed++; m.placed == m.initial[cohort].upTo {
		cohort++
	}
	if cohort < len(m.initial) {
		s.ScheduleRanked(0, placeInitial, cohort, placeInitialRank)
	}
	return dest
}
