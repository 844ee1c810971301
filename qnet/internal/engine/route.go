package engine

import "github.com/lockstep/lockstep/random"

// A destination is where a customer goes next, and in which class. The class is in the low bits. A value
// below leave has the index of a [flow] above them. Adding a class to one of the constants gives the other
// values, whose order the code relies on.
type destination int

const classBits = 7

const (
	// leave takes the customer out of the network.
	leave destination = (1<<15 + iota) << classBits
	// leaveAndReenter replaces leave for a closed class.
	leaveAndReenter
	// firstChoice + destinationOf(i, class) stands for model.choices[i].
	firstChoice
)

func destinationOf(index, class int) destination { return destination(index<<classBits | class) }

func (d destination) index() int { return int(uint(d) >> classBits) }

func (d destination) class() int { return int(d & (1<<classBits - 1)) }

func (d destination) isExit() bool { return leave <= d && d < firstChoice }

// stationOf returns the station of a destination that is a flow.
func (m *General) stationOf(dest destination) *station {
	return &m.stations[m.flows[dest.index()].station]
}

// A choice is a destination that depends on how full some stations are: the shortest of several lines,
// or a single station that may block.
type choice struct {
	flows      indexRange // in model.choiceFlows
	blocks     bool       // one of the stations may block
	randomTies bool
}

// A route is the compiled form of a [Route]: a single destination, or a range of model.branches.
type route struct {
	size  int32 // the number of destinations
	first int32 // the only destination, or else the index of the first branch
}

// A branch is one alternative of a route.
type branch struct {
	upTo float64 // the cumulative probability of this branch and the earlier ones; 1 in the last
	dest destination
}

// pick draws a destination of r, by a binary search of the cumulative probabilities. It takes no random
// number from s if r has only one destination.
func (m *General) pick(r route, s *random.Stream) destination {
	dest := destination(r.first)
	if r.size > 1 {
		u, first := s.Float64(), int(r.first)
		for n := uint(r.size); n > 1; n -= n >> 1 {
			if middle := first + int(n>>1); m.branches[middle-1].upTo <= u {
				first = middle
			}
		}
		dest = m.branches[first].dest
	}
	return dest
}

// resolve returns the flow to which dest, a flow or a choice, leads at this moment.
func (m *General) resolve(dest destination) destination {
	if dest < leave {
		return dest
	}
	class := dest.class()
	return destinationOf(m.shortest(m.choices[(dest-firstChoice).index()], &m.classes[class].ties), class)
}

// shortest returns the flow of a choice whose station has the fewest customers in excess of its servers. It
// prefers any station with room to a full one. It breaks random ties by reservoir sampling.
func (m *General) shortest(c choice, ties *random.Stream) int {
	best, minExcess, bestHasRoom, tied := absent, 0.0, false, 0.0
	for _, f := range m.choiceFlows[c.flows.first:c.flows.end] {
		st := &m.stations[m.flows[f].station]
		excess, hasRoom := st.present()-st.onShift, !st.full()
		switch {
		case best == absent || hasRoom && !bestHasRoom || hasRoom == bestHasRoom && excess < minExcess:
			best, minExcess, bestHasRoom, tied = f, excess, hasRoom, 1
		case c.randomTies && hasRoom == bestHasRoom && excess == minExcess:
			if tied++; ties.Float64()*tied < 1 {
				best = f
			}
		}
	}
	return best
}
