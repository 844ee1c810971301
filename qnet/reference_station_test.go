package qnet_test

import (
	"math"
	"slices"

	"github.com/lockstep/lockstep/qnet"
)

// A refStation is a station of the reference simulator.
type refStation struct {
	qnet.Station
	r       *reference
	servers int

	line        []*refCustomer // all priorities; of one priority, the first is served next
	serving     []*refCustomer // in the order in which they began
	blocked     []*refCustomer
	roomWaiters []*refCustomer // those elsewhere who wait for a place here
	reserved    int            // the places that are kept for customers on their way

	visits map[*qnet.Class]int // how many of each class have come
	refStatistics
}

func newRefStation(r *reference, station qnet.Station) *refStation {
	s := &refStation{Station: station, r: r, servers: station.Servers, visits: map[*qnet.Class]int{}, refStatistics: newRefStatistics()}
	if s.Staffing != nil {
		r.schedule(0, stepShift, func() { s.beginShift(0) })
	}
	return s
}

func (s *refStation) occupied() int { return len(s.serving) + len(s.blocked) }
func (s *refStation) present() int  { return len(s.line) + s.occupied() }
func (s *refStation) full() bool    { return s.Capacity > 0 && s.present()+s.reserved >= s.Capacity }
func (s *refStation) blocks() bool  { return s.Blocks && s.Capacity > 0 }
func (s *refStation) shares() bool  { return s.Discipline == qnet.ProcessorSharing }

// arrive lets a customer arrive, who is then turned away, baulks, waits or is served.
func (s *refStation) arrive(c *refCustomer, mayBaulk bool) {
	r, class := s.r, c.class
	n := s.visits[class]
	s.visits[class]++
	c.at, c.visitClass, c.arrived, c.joined, c.waited = s, class, r.now, r.now, 0
	c.service = nth(n, class.Sequences.Service[s.Name], class.Service[s.Name], 0)
	c.remaining = c.service
	s.count("arrivals", c, 1)
	switch {
	case s.full():
		s.count("loss", c, 1)
		r.move(c, class.OnLoss[s.Name])
	case mayBaulk && s.deters(class.Baulk[s.Name]):
		s.count("baulk", c, 1)
		r.move(c, class.OnBaulk[s.Name])
	case s.shares():
		s.changeSharing(func() { s.serving = append(s.serving, c) })
	default:
		place := len(s.line)
		if s.Discipline == qnet.LIFO {
			place = 0
		}
		s.line = slices.Insert(s.line, place, c)
		if patience := nth(n, class.Sequences.Patience[s.Name], class.Patience[s.Name], -1); patience >= 0 {
			c.giveUp = r.schedule(r.now+patience, stepGiveUp, func() { s.renege(c) })
		}
	}
	s.serveNext()
}

// deters reports whether a customer with these probabilities of baulking refuses to join.
func (s *refStation) deters(baulk []float64) bool {
	length, free := len(s.line), s.occupied() < s.servers
	if s.shares() {
		length = s.present() - s.servers
	}
	return !free && len(baulk) > 0 && baulk[min(length, len(baulk)-1)] == 1
}

func (s *refStation) renege(c *refCustomer) {
	s.line = without(s.line, c)
	s.count("renege", c, 1)
	s.r.move(c, c.class.OnRenege[s.Name])
	s.offerRoom()
}

// firstInLine returns the customer to be served next. Somebody must be waiting.
func (s *refStation) firstInLine() *refCustomer {
	return slices.MaxFunc(s.line, func(a, b *refCustomer) int { return a.class.Priority - b.class.Priority })
}

// lastAndLowest returns, of some customers in service, the one of the lowest priority who began last.
func lastAndLowest(serving []*refCustomer) (last *refCustomer) {
	for _, c := range serving {
		if last == nil || c.class.Priority <= last.class.Priority {
			last = c
		}
	}
	return last
}

// victim returns the customer whose server the first in line may take, or nil.
func (s *refStation) victim() *refCustomer {
	last := lastAndLowest(s.serving)
	if s.Preempt == qnet.NoPreemption || s.servers == 0 || len(s.line) == 0 || last == nil || last.class.Priority >= s.firstInLine().class.Priority {
		return nil
	}
	return last
}

// serveNext starts one service if it can, and offers a free place to a customer who waits for one.
func (s *refStation) serveNext() {
	r, starts := s.r, len(s.line) > 0 && s.occupied() < s.servers
	if victim := s.victim(); !starts && victim != nil && victim.end.time > r.now {
		s.interrupt(victim, s.Preempt, "preemptions")
		starts = true
	}
	if starts {
		c := s.firstInLine()
		s.line, s.serving = without(s.line, c), append(s.serving, c)
		r.cancel(c.giveUp)
		c.waited += r.now - c.joined
		c.end = r.schedule(r.now+c.remaining, stepComplete, func() { s.complete(c) })
	}
	s.offerRoom()
	if starts && s.Staffing != nil && len(s.line) > 0 && (s.occupied() < s.servers || s.victim() != nil) {
		r.schedule(r.now, stepShift, s.serveNext) // after the other stations have had their turn
	}
}

// interrupt puts a customer in service back at the front of the line.
func (s *refStation) interrupt(c *refCustomer, how qnet.Preemption, metric string) {
	s.count(metric, c, 1)
	s.r.cancel(c.end)
	c.remaining, c.joined = c.service, s.r.now
	if how == qnet.Resume {
		c.remaining = c.end.time - s.r.now
	}
	s.serving, s.line = without(s.serving, c), slices.Insert(s.line, 0, c)
}

func (s *refStation) complete(c *refCustomer) {
	s.changeSharing(func() { s.serving = without(s.serving, c) })
	s.count("completions", c, 1)
	if !s.r.draining {
		s.count("throughput", c, 1)
	}
	s.r.afterService(c, s)
}

// release ends the visit of a customer who was served.
func (s *refStation) release(c *refCustomer) {
	s.blocked, c.at = without(s.blocked, c), nil
	s.count("served", c, 1)
	s.count("wait", c, c.waited)
	s.count("sojourn", c, s.r.now-c.arrived)
	if c.waited <= s.WaitTarget {
		s.count("in time", c, 1)
	}
	s.serveNext()
}

func (s *refStation) offerRoom() {
	if len(s.roomWaiters) > 0 && !s.full() {
		c := s.roomWaiters[0]
		s.roomWaiters = s.roomWaiters[1:]
		s.reserve(c)
	}
}

// reserve keeps a place for a customer. The customer leaves its server, if it has one, and then arrives.
// Each of the two happens like a service of no length that begins at that moment.
func (s *refStation) reserve(c *refCustomer) {
	r := s.r
	s.reserved++
	admit := func() {
		s.reserved--
		s.arrive(c, true)
	}
	if c.at == nil {
		r.schedule(r.now, stepComplete, admit)
		return
	}
	r.schedule(r.now, stepComplete, func() {
		r.schedule(r.now, stepComplete, admit)
		c.at.release(c)
	})
}

// beginShift gives the station the servers of a period. The shift lasts until their number changes, or the
// day ends.
func (s *refStation) beginShift(period int) {
	r := s.r
	s.changeSharing(func() { s.servers = s.Staffing[period] })
	end := r.now
	for ; period < len(r.Day) && s.Staffing[period] == s.servers; period++ {
		end += r.Day[period]
	}
	r.schedule(end, stepShift, func() { s.beginShift(period % len(r.Day)) })
	for s.ShiftEnd != qnet.NoPreemption {
		continuing := slices.DeleteFunc(slices.Clone(s.serving), func(c *refCustomer) bool { return c.end.time == r.now })
		if len(continuing) == 0 || len(continuing)+len(s.blocked) <= s.servers {
			break
		}
		s.interrupt(lastAndLowest(continuing), s.ShiftEnd, "interruptions")
	}
	s.serveNext()
}

// speed returns the speed of each service under processor sharing.
func (s *refStation) speed() float64 { return min(1, float64(s.servers)/float64(len(s.serving))) }

// changeSharing makes a change to the servers or the customers in service. Under processor sharing, it then
// computes anew when each service would end.
func (s *refStation) changeSharing(change func()) {
	change()
	if !s.shares() {
		return
	}
	for _, c := range s.serving {
		s.r.cancel(c.end)
		end := s.r.now
		if c.remaining > 1e-12 {
			end += c.remaining / s.speed()
		}
		if !math.IsInf(end, 1) {
			c.end = s.r.schedule(end, stepComplete, func() { s.complete(c) })
		}
	}
}
