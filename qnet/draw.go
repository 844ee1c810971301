package qnet

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/random"
)

// Each class has its own random streams, and so has each flow, which is a class at one station. Every
// customer who reaches a station draws its whole visit, even a customer who is turned away. So in every
// scenario, the nth customer of a class to reach a station gets the same draws there, whatever happened
// to the earlier ones.

// A visit holds the random draws for one customer at one station.
type visit struct {
	work, patience float64     // the service time, and how long the customer will wait, which may be +Inf
	dest           destination // where it goes after its service
}

// An arrival holds the random draws for one customer from outside. The members of a batch have the
// same time.
type arrival struct {
	time float64
	dest destination // emptyArrival for an empty batch
}

// flowStreams are the random streams of one flow. Their label is made of the names of the class and
// the station, so their numbers do not change when the rest of the network does. The fields' names are
// part of a stream's identity too, and must not change.
type flowStreams struct {
	name                     string `sim:",label"`
	service, patience, route random.Stream
}

// classStreams are the random streams of one class's arrivals. They are labelled with the class's
// name.
type classStreams struct {
	name                   string `sim:",label"`
	arrivals, batch, enter random.Stream
}

// nextVisit draws the visit of the next customer to reach a flow.
func (m *model) nextVisit(flow int) visit {
	f, streams := &m.flows[flow], &m.flowStreams[flow]
	v := visit{work: atLeastZero(streams.service.Draw(f.service)), patience: math.Inf(1)}
	if intrinsic.Seldom(f.impatient) {
		v.patience = atLeastZero(streams.patience.Draw(f.patience))
	}
	v.dest = m.pick(f.route, &streams.route)
	return v
}

// nextArrival draws the next arrival of a class: the next member of the current batch, or else the
// first of a new one. For a closed class, only the destination has a meaning.
func (m *model) nextArrival(class int) arrival {
	src, streams, c := &m.sources[class], &m.classStreams[class], &m.classes[class]
	if c.batchRest < 1 { // the batch is used up
		gap := atLeastZero(streams.arrivals.Draw(src.gap))
		if intrinsic.Seldom(src.pace.end > 0) {
			c.latest, gap = max(c.latest, m.pacedArrivalTime(class, gap)), 0
		}
		c.latest, c.batchRest = c.latest+gap, 1
		if intrinsic.Seldom(src.batched) {
			c.batchRest = math.Floor(streams.batch.Draw(src.batch) + 0.5)
		}
	}
	a := arrival{c.latest, emptyArrival}
	if c.batchRest >= 1 {
		a.dest, c.batchRest = m.pick(src.enter, &streams.enter), c.batchRest-1
	}
	return a
}

// atLeastZero returns 0 if x is negative, and otherwise x.
func atLeastZero(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}
