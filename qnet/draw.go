package qnet

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/random"
)

// Each flow and each class has streams of its own, and every customer who reaches a station draws from
// all of its flow's, even one who is turned away. So in every scenario, the nth of a class to reach a
// station gets the same draws there, whatever has become of those before.

// A visit holds the random draws for one customer at one station.
type visit struct {
	work, patience float64 // the latter may be +Inf
	onward         way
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

func (m *model) nextVisit(flow int) visit {
	f, streams := &m.flows[flow], &m.flowStreams[flow]
	v := visit{work: positive(streams.service.Draw(f.service)), patience: math.Inf(1)}
	if intrinsic.Seldom(f.impatient) {
		v.patience = positive(streams.patience.Draw(f.patience))
	}
	v.onward = m.pick(f.route, &streams.route)
	return v
}

func (m *model) nextArrival(class int) arrival {
	src, streams, c := &m.sources[class], &m.classStreams[class], &m.classes[class]
	if c.rest < 1 {
		gap := positive(streams.arrivals.Draw(src.gap))
		if intrinsic.Seldom(src.pace.end > 0) {
			c.latest, gap = max(c.latest, m.afterPaced(class, gap)), 0
		}
		if c.latest, c.rest = c.latest+gap, 1; intrinsic.Seldom(src.batched) {
			c.rest = math.Floor(streams.batch.Draw(src.batch) + 0.5)
		}
	}
	a := arrival{c.latest, leave}
	if c.rest >= 1 {
		a.way, c.rest = m.pick(src.enter, &streams.enter), c.rest-1
	}
	return a
}

func positive(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}
