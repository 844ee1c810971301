package qnet_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
)

// The reference simulator follows docs/reference/networks.md as plainly as it can, and shares no code with
// package qnet. It runs only networks without chance: constants, sequences, routes of one branch, and
// baulking with the probabilities 0 and 1. If the network drains, there must be no warm-up and no trap.
//
// This file has the clock and the customers' moves, reference_station_test.go what happens at a station,
// and reference_metrics_test.go the statistics.

// The steps of the order of simultaneous events.
const (
	stepDrain = iota
	stepShift
	stepComplete
	stepSeekRoom
	stepGiveUp
	stepInitial
	stepArrive // followed by two steps for each class: from another station, and from outside
)

// A refEvent is something that is due at a time. Those of one time and step run in the order of their creation.
type refEvent struct {
	time float64
	step int
	run  func()
}

type refCustomer struct {
	class, origin *qnet.Class
	entered       float64

	// These describe its current visit.
	at                      *refStation // nil while it holds no place
	visitClass              *qnet.Class
	arrived, joined, waited float64
	service, remaining      float64
	end, giveUp             *refEvent
}

// A reference is the state of one run.
type reference struct {
	qnet.Network
	now, warmup, horizon float64
	draining             bool
	events               []*refEvent
	stations             []*refStation
	ranked               []*qnet.Class // from the highest priority down
	exits                map[string]*refExits
	lastDeparture        float64
}

// simulate returns the metrics of a network. It returns nil if the run takes too many events, as it does if
// customers circle at one instant, or if the network cannot be drained.
func simulate(n qnet.Network, warmup, horizon float64) metrics {
	r := &reference{Network: n, warmup: warmup, horizon: horizon, exits: map[string]*refExits{}}
	r.start()
	for range 20_000 {
		if len(r.events) == 0 || !n.Drain && r.next().time >= horizon {
			if r.advance(max(r.now, horizon)); n.Drain && r.present() > 0 {
				return nil
			}
			return r.metrics()
		}
		e := r.next()
		if r.draining && e.time > r.now && r.present() == 0 {
			return r.metrics()
		}
		r.advance(e.time)
		r.cancel(e)
		e.run()
	}
	return nil
}

func (r *reference) schedule(time float64, step int, run func()) *refEvent {
	e := &refEvent{time, step, run}
	r.events = append(r.events, e)
	return e
}

func (r *reference) cancel(e *refEvent) { r.events = without(r.events, e) }

func without[T comparable](all []T, x T) []T {
	return slices.DeleteFunc(all, func(y T) bool { return y == x })
}

func (r *reference) next() *refEvent {
	return slices.MinFunc(r.events, func(a, b *refEvent) int { return cmp.Or(cmp.Compare(a.time, b.time), a.step-b.step) })
}

func (r *reference) present() (customers int) {
	for _, s := range r.stations {
		customers += s.present()
	}
	return customers
}

func (r *reference) start() {
	for _, s := range r.Stations {
		r.stations = append(r.stations, newRefStation(r, s))
	}
	for i := range r.Classes {
		r.ranked, r.exits[r.Classes[i].Name] = append(r.ranked, &r.Classes[i]), &refExits{}
	}
	slices.SortStableFunc(r.ranked, func(a, b *qnet.Class) int { return b.Priority - a.Priority })
	for _, class := range r.ranked {
		for _, s := range r.stations {
			for range class.Initial[s.Name] {
				r.schedule(0, stepInitial, func() { s.arrive(r.newCustomer(class), false) })
			}
		}
		if class.Population > 0 {
			r.populate(class, class.Population)
		} else if class.Arrivals.Err() == nil || class.Sequences.Arrivals != nil {
			r.scheduleBatch(class, 0)
		}
	}
	if r.Drain {
		r.schedule(r.horizon, stepDrain, func() { r.draining = true })
	}
}

func (r *reference) newCustomer(class *qnet.Class) *refCustomer {
	return &refCustomer{class: class, origin: class, entered: r.now}
}

// moveStep returns the step in which customers of a class come from another station.
func (r *reference) moveStep(class *qnet.Class) int {
	return stepArrive + 2*slices.Index(r.ranked, class)
}

// nth returns value n of a sequence, or else a constant, or else fallback.
func nth(n int, sequence []float64, constant random.Distribution, fallback float64) float64 {
	switch {
	case sequence != nil:
		return sequence[n%len(sequence)]
	case constant.Err() == nil:
		return constant.Mean()
	}
	return fallback
}

// scheduleBatch schedules a class's batch number n, one gap from now.
func (r *reference) scheduleBatch(class *qnet.Class, n int) {
	q := class.Sequences
	if q.Arrivals != nil && n == len(q.Arrivals) && !q.RepeatArrivals || class.Pace != nil && slices.Max(class.Pace) == 0 {
		return
	}
	time := r.afterGap(nth(n, q.Arrivals, class.Arrivals, 0), class.Pace)
	if time >= r.horizon {
		return
	}
	for range int(math.Round(nth(n, q.Batch, class.Batch, 1))) {
		r.schedule(time, r.moveStep(class)+1, func() { r.choose(class.Enter[0]).arrive(r.newCustomer(class), true) })
	}
	r.schedule(time, r.moveStep(class)+1, func() { r.scheduleBatch(class, n+1) })
}

// afterGap returns the time at which a gap that starts now has elapsed.
func (r *reference) afterGap(gap float64, pace []float64) float64 {
	if pace == nil {
		return r.now + gap
	}
	time, end := r.now, 0.0
	for period := 0; ; period = (period + 1) % len(r.Day) {
		if end += r.Day[period]; end <= time {
			continue
		}
		if gap < (end-time)*pace[period] {
			return time + gap/pace[period]
		}
		gap, time = gap-(end-time)*pace[period], end
	}
}

func (r *reference) populate(class *qnet.Class, customers int) {
	r.schedule(0, r.moveStep(class), func() {
		if customers > 1 {
			r.populate(class, customers-1)
		}
		r.enter(r.newCustomer(class))
	})
}

// enter starts a round of a closed customer who holds no server.
func (r *reference) enter(c *refCustomer) {
	if r.draining {
		return
	}
	c.class, c.entered = c.origin, r.now
	if s := r.choose(c.class.Enter[0]); s.full() {
		s.roomWaiters = append(s.roomWaiters, c)
	} else {
		s.arrive(c, true)
	}
}

func (r *reference) station(name string) *refStation {
	return r.stations[slices.IndexFunc(r.stations, func(s *refStation) bool { return s.Name == name })]
}

// choose returns the station of a branch that has the shortest line.
func (r *reference) choose(b qnet.Branch) *refStation {
	var all, withRoom []*refStation
	for _, name := range b.To {
		s := r.station(name)
		if all = append(all, s); !s.full() {
			withRoom = append(withRoom, s)
		}
	}
	if withRoom != nil {
		all = withRoom
	}
	return slices.MinFunc(all, func(a, b *refStation) int { return cmp.Compare(a.present()-a.servers, b.present()-b.servers) })
}

func (r *reference) changeClass(c *refCustomer, b qnet.Branch) {
	if b.Class != "" {
		c.class = r.ranked[slices.IndexFunc(r.ranked, func(class *qnet.Class) bool { return class.Name == b.Class })]
	}
}

// move sends a customer who holds no server along a route, or out of the network if that is empty.
func (r *reference) move(c *refCustomer, route qnet.Route) {
	c.at, r.lastDeparture = nil, r.now
	switch {
	case len(route) > 0:
		r.changeClass(c, route[0])
		r.schedule(r.now, r.moveStep(c.class), func() { r.choose(route[0]).arrive(c, true) })
	case c.origin.Population > 0:
		r.schedule(r.now, r.moveStep(c.origin), func() { r.enter(c) })
	}
}

// mayBlock reports whether a route names a station that blocks.
func (r *reference) mayBlock(route qnet.Route) bool {
	return len(route) > 0 && slices.ContainsFunc(route[0].To, func(name string) bool { return r.station(name).blocks() })
}

// afterService sends on a customer whose service at s has ended, and who still holds its server.
func (r *reference) afterService(c *refCustomer, s *refStation) {
	route := c.class.Route[s.Name]
	if len(route) == 0 {
		r.recordExit(c)
		if c.origin.Population > 0 && !r.draining && r.mayBlock(c.origin.Enter) {
			c.class, c.entered, route = c.origin, r.now, c.origin.Enter
		}
	}
	if !r.mayBlock(route) {
		r.move(c, route)
		s.release(c)
		return
	}
	r.changeClass(c, route[0])
	s.blocked = append(s.blocked, c)
	s.serveNext()
	r.schedule(r.now, stepSeekRoom, func() {
		if next := r.choose(route[0]); next.blocks() && next.full() && next != s {
			next.roomWaiters = append(next.roomWaiters, c)
		} else {
			next.reserve(c)
		}
	})
}
