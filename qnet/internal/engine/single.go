package engine

import (
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// Single is the model of the commonest kind of network: one open class that visits one station once, and is served
// in order of arrival. It runs the same events as [General], with the same results.
//
// Its indexes of the station, the flow and the class are constants, so its kernels keep those in vectors. And since
// nobody moves on, a waiting customer needs no element of a pool, but lies in the line itself.
//
//lockstep:unify
type Single struct {
	model[[1]station, [1]flow, [1]class]

	line  sim.Line[queuedCustomer] // in the order of their numbers
	stale int                      // how many of them have given up

	// One customer in service is in first, and has the id nobody. Any others are in the pool.
	first     customerInService
	firstBusy bool
	others    sim.Pool[customerInService]
}

// A queuedCustomer is a customer in the line of a [Single]. One who gives up is removed lazily.
type queuedCustomer struct {
	number        int // counts those who have joined the line, and is the id of its giveUp event
	arrived, work float64
	gaveUp        bool
}

// A customerInService is a customer whom a [Single] is serving.
type customerInService struct{ arrived, waited float64 }

// FitsSingle reports whether the network can run as a [Single]. It may have a capacity, shifts, patience, draining,
// and any kind of arrivals.
func (spec *Spec) FitsSingle() bool {
	if len(spec.Stations) != 1 || len(spec.Classes) != 1 || len(spec.Flows) != 1 {
		return false
	}
	st, f := &spec.Stations[0], &spec.Flows[0]
	return st.Discipline == FIFO && st.ShiftEnd == NoPreemption && !st.ByClass && st.NumberUpTo == 0 && !spec.Classes[0].Closed &&
		f.Service.Sequence == nil && f.Patience.Sequence == nil && f.Baulk == nil && f.Initial == 0 &&
		len(f.Route.Branches)+len(f.OnLoss.Branches)+len(f.OnRenege.Branches) == 0
}

// NewSingle returns the model of a network for which [Spec.FitsSingle] is true.
func NewSingle(spec *Spec) Single {
	m := Single{}
	m.build(spec)
	return m
}

// Handle runs an event, and then starts one service if it can.
func (m *Single) Handle(s *sim.Sim, e sim.Event) {
	st := &m.stations[0]
	waiting, busy := st.waiting.Value(), st.busy.Value()
	switch e.Kind {
	case complete:
		m.complete(s, e.ID)
		busy--
	case giveUp:
		m.giveUp(e.ID)
		waiting--
	case arrive, firstGap, emptyBatch:
		m.scheduleArrival(s, 0)
		if e.Kind == arrive && m.join(s, waiting+busy, busy < st.servers) {
			waiting++
		}
	}
	if intrinsic.Seldom(e.Kind > arrive) {
		if !m.handleRare(s, e.Kind) {
			return
		}
	}
	starts := waiting > 0 && busy < st.servers
	if starts {
		m.serveNext(s, e.Kind != arrive)
		waiting, busy = waiting-1, busy+1
	}
	st.setCounts(s, waiting, busy)
	if intrinsic.Seldom(m.draining) {
		m.countDrainEvent(s)
	}
	if st.shifts.end > 0 {
		st.overtime.Set(s, atLeastZero(busy-st.servers))
		if intrinsic.Seldom(starts && waiting > 0 && busy < st.servers) {
			s.ScheduleRanked(0, wake, 0, shiftRank)
		}
	}
}

// handleRare does what is particular to a rare event, and reports whether the event concerns the station.
func (m *Single) handleRare(s *sim.Sim, kind sim.Kind) (atStation bool) {
	st := &m.stations[0]
	switch {
	case kind == startDrain:
		m.beginDraining(s)
	case kind == shift && m.draining && !st.canServe() && (st.waiting.Value() == 0 || !m.flows[0].impatient):
		s.Stop()
	case kind == shift:
		m.changeShift(s, 0)
		return true
	}
	return kind == wake
}

// join brings a new customer to the station, which has the given number of customers. It reports whether the
// customer has found room, and is now in the line.
func (m *Single) join(s *sim.Sim, present float64, hasFreeServer bool) bool {
	if present >= float64(m.limit) {
		panic(m.overflow())
	}
	st := &m.stations[0]
	work, patience := m.flows[0].drawTimes()
	st.arrivals.Inc()
	if present >= st.capacity {
		st.unserved[lost].Inc()
		return false
	}
	m.entries++
	m.line.Push(queuedCustomer{number: m.entries, arrived: s.Now(), work: work})
	if patience <= math.MaxFloat64 && !hasFreeServer {
		s.ScheduleRanked(patience, giveUp, m.entries&maxID, giveUpRank)
	}
	const manyStale = 1024
	if intrinsic.Seldom(m.stale > 0 && (m.line.Len() >= m.limit || m.stale > manyStale && 2*m.stale > m.line.Len())) {
		m.dropStale()
	}
	return true
}

// maxID masks a customer's number to fit an event's id.
const maxID = 1<<min(40, bits.UintSize-1) - 1

// serveNext starts the service of the first waiting customer, who has a giveUp event only if it has had to wait.
func (m *Single) serveNext(s *sim.Sim, hasWaited bool) {
	q := m.line.Pop()
	for ; q.gaveUp; m.stale-- {
		q = m.line.Pop()
	}
	if hasWaited && m.flows[0].impatient {
		s.Cancel(giveUp, q.number&maxID)
	}
	id, c := nobody, customerInService{q.arrived, s.Now() - q.arrived}
	if m.firstBusy {
		id = m.others.Add(c)
	} else {
		m.first, m.firstBusy = c, true
	}
	s.ScheduleRanked(q.work, complete, id, completeRank)
}

// complete ends a service, and records the customer's visit and its exit.
func (m *Single) complete(s *sim.Sim, id int) {
	c := m.first
	if id == nobody {
		m.firstBusy = false
	} else {
		c = *m.others.At(id)
		m.others.Free(id)
	}
	m.recordVisit(s, &m.stations[0], c.arrived, c.waited)
	m.recordExit(s, 0, c.arrived)
}

// giveUp marks the customer whose patience has ended.
func (m *Single) giveUp(id int) {
	// The numbers in the line are consecutive, unless dropStale has left gaps.
	front := m.line.At(0).number
	ahead := (id - front) & maxID
	i := min(ahead, m.line.Len()-1)
	q := m.line.At(i)
	if intrinsic.Seldom(q.number-front != ahead) {
		i = 0
		for n := uint(m.line.Len()); n > 1; n -= n >> 1 { // a binary search
			if middle := i + int(n>>1); m.line.At(middle).number-front <= ahead {
				i = middle
			}
		}
		q = m.line.At(i)
	}
	q.gaveUp = true
	m.line.Set(i, q)
	m.stale++
	if q.arrived >= m.countFrom { // always true unless the network drains
		m.stations[0].unserved[gaveUp].Inc()
	}
}

// dropStale removes the customers who have given up from the line.
func (m *Single) dropStale() {
	for range m.line.Len() {
		if q := m.line.Pop(); !q.gaveUp {
			m.line.Push(q)
		}
	}
	m.stale = 0
}
