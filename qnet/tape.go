package qnet

import (
	"math"

	"github.com/lockstep/lockstep/internal/intrinsic"
	"github.com/lockstep/lockstep/random"
)

// Events draw no random numbers: they read them from tapes. Each flow has a tape of
// visits, and each class one of arrivals. When a lane comes to the end of one, all lanes
// of its vector top up that same tape, and so draw from one kind of distribution with
// few of them idle. A tape has streams of its own, so no result depends on when that is.
//
// It also means that in every scenario, the nth of a class to reach a station has the
// same luck there, whatever has become of those before.

// A tape is a ring of m.depth entries. Those of the flows come first.
type tape struct {
	taken, filled int
	first         int // the index of its entries
	station       int // of a flow
	nextDry       int // the tape below it, while it waits to be filled
}

// A visit is what chance holds for a customer at a station.
type visit struct {
	work, patience float64 // the latter may be +Inf
	onward         way
	line           int
}

// An arrival is a customer from outside. The members of a batch have the same time.
type arrival struct {
	time float64
	way  way // leave if it is an empty batch
}

// flowStreams and classStreams are named after their class and station, so that their
// numbers do not change with the rest of the network.
type flowStreams struct {
	name                     string `sim:",label"`
	service, patience, route random.Stream
}

type classStreams struct {
	name                   string `sim:",label"`
	arrivals, batch, enter random.Stream
}

// take returns the index of a tape's next entry, and its station.
func (m *model) take(i int) (entry, station int) {
	t := &m.tapes[i]
	taken, filled, first, station := t.taken, t.filled, t.first, t.station
	t.taken, t.filled = taken+1, filled
	if intrinsic.Seldom(taken+1 == filled) {
		t.nextDry, m.dry = m.dry, i
	}
	return first + taken&(m.depth-1), station
}

// refill leaves no tape without an entry. An event takes at most one from each.
func (m *model) refill(i int) {
	for ; i >= 0; i = intrinsic.Borrow(m.dry) {
		if i < len(m.flows) {
			m.fillVisits(i)
		} else if i < len(m.tapes) { // lanes may have different networks
			m.fillArrivals(i - len(m.flows))
		}
		if i == m.dry {
			m.dry = m.tapes[i].nextDry
		}
	}
}

// room returns the numbers of the entries that a tape lacks, which count as filled from now on.
func (m *model) room(i int) (first, from, to int) {
	t := &m.tapes[i]
	first, from, to = t.first, t.filled, t.taken+m.depth
	t.filled = to
	return first, from, to
}

func (m *model) fillVisits(flow int) {
	f, streams := m.flows[flow], &m.flowStreams[flow]
	service, patience, route := streams.service, streams.patience, streams.route
	for first, n, end := m.room(flow); n != end; n++ {
		v := visit{work: positive(service.Draw(f.service)), patience: math.Inf(1), line: f.line}
		if f.impatient {
			v.patience = positive(patience.Draw(f.patience))
		}
		v.onward = m.pick(f.route, &route)
		m.visits[first+n&(m.depth-1)] = v
	}
	streams.service, streams.patience, streams.route = service, patience, route
}

func (m *model) fillArrivals(class int) {
	src, streams, c := m.sources[class], &m.classStreams[class], &m.classes[class]
	gaps, enter, time, rest := streams.arrivals, streams.enter, c.latest, c.rest
	for first, n, end := m.room(len(m.flows) + class); n != end; n++ {
		if rest < 1 {
			gap := positive(gaps.Draw(src.gap))
			if intrinsic.Seldom(src.pace.end > 0) {
				time, gap = max(time, m.afterPaced(class, gap)), 0
			}
			if time, rest = time+gap, 1; intrinsic.Seldom(src.batched) {
				rest = math.Floor(streams.batch.Draw(m.sources[class].batch) + 0.5)
			}
		}
		a := arrival{time, leave}
		if rest >= 1 {
			a.way, rest = m.pick(src.enter, &enter), rest-1
		}
		m.arrivals[first+n&(m.depth-1)] = a
	}
	streams.arrivals, streams.enter, c.latest, c.rest = gaps, enter, time, rest
}

func positive(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}
