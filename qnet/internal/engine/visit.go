package engine

import (
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A visit holds the random draws for one customer at one station.
//
// Every customer who reaches a station draws its whole visit from the flow's own streams, even a customer who
// is turned away. So in every scenario, the nth customer of a class to reach a station gets the same draws
// there, whatever happened to the earlier ones.
type visit struct {
	place          place
	line           int         // the flow that owns its line
	work, patience float64     // the service time, and how long the customer will wait, which may be +Inf
	dest           destination // where it goes after its service
	baulks         bool
	reorders       bool // the station's discipline is LIFO or random order
}

// nextVisit draws the visit of the next customer to reach a flow.
func (m *General) nextVisit(flow int, mayBaulk bool) visit {
	f := &m.flows[flow]
	v := visit{place: place{int32(f.station), int32(flow)}, line: int(f.lineOwner)}
	v.work, v.patience = f.drawTimes()
	v.dest = m.pick(f.route, &f.routing)
	if intrinsic.OutOfLine(f.special) {
		st := &m.stations[f.station]
		v.reorders = st.discipline != FIFO
		if f.serviceSequence != absent {
			v.work = m.sequences[f.serviceSequence].take()
		}
		if f.patienceSequence != absent {
			v.patience = m.sequences[f.patienceSequence].take()
		}
		if f.baulking != absent {
			v.baulks = m.baulkings[f.baulking].draw(st) && mayBaulk
		}
		if f.classVisits != absent {
			m.classVisits[f.classVisits].arrivals.Inc()
		}
	}
	return v
}

// drawTimes draws a customer's service time, and its patience, which may be +Inf.
func (f *flow) drawTimes() (work, patience float64) {
	work, patience = atLeastZero(f.service.Draw(f.serviceTime)), math.Inf(1)
	if f.impatient {
		patience = atLeastZero(f.patience.Draw(f.patienceTime))
	}
	return work, patience
}

// A sequence is a list of values that are used in order.
type sequence struct {
	values  []float64 `sim:",shared"`
	next    int
	repeats bool
}

// take returns the next value. It returns +Inf after the end of a sequence that does not repeat.
func (q *sequence) take() float64 {
	if q.next == len(q.values) {
		if !q.repeats {
			return math.Inf(1)
		}
		q.next = 0
	}
	q.next++
	return q.values[q.next-1]
}

// A baulking says how likely the customers of a flow are to refuse to join a line.
type baulking struct {
	probabilities []float64 `sim:",shared"` // by the length of the line; the last holds for longer lines too
	baulk         random.Stream
	name          string `sim:",label"`
}

// draw reports whether a customer who arrives at a station now baulks. It always takes a random number.
func (b *baulking) draw(st *station) bool {
	u, length := b.baulk.Float64(), st.waiting.Value()
	noFreeServer := st.busy.Value() >= st.onShift
	if st.discipline == ProcessorSharing {
		length = st.busy.Value() - st.onShift
	}
	return noFreeServer && u < b.probabilities[min(int(length), len(b.probabilities)-1)]
}

// classVisits are the statistics of one class at a station that reports its figures by class.
type classVisits struct {
	waits            sim.Histogram
	arrivals, inTime sim.Counter
	unserved         [numReasons]sim.Counter
}

func (cv *classVisits) addServed(waited float64, inTime bool) {
	cv.waits.Add(waited)
	if inTime {
		cv.inTime.Inc()
	}
}

// recordNumber notes that a station's number of customers is now that of the given element of m.numberShares,
// or that it is no longer measured if that is absent. Each element is 1 while the station has its number, so its
// mean is the share of the time.
func (m *model[S, F, C]) recordNumber(s *sim.Sim, st *station, share int) {
	m.numberShares[st.numberShare].Set(s, 0)
	if share != absent {
		m.numberShares[share].Set(s, 1)
		st.numberShare = share
	}
}

// atLeastZero returns 0 if x is negative, and otherwise x.
func atLeastZero(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}
