package qnet

import "github.com/lockstep/lockstep/random"

// A destination is where a customer goes next. A value below leave is the index of a [flow], which is a
// class at a station. The other values are the constants below, whose order the code relies on.
type destination int

const (
	// leave takes the customer out of the network.
	leave destination = 1<<indexBits + iota
	// leaveAndReenter replaces leave for a closed class.
	leaveAndReenter
	// leaveAndReenterBlocking replaces leave for a closed class that may enter at a station that blocks.
	// The customer keeps its server until it has a place there.
	leaveAndReenterBlocking
	// released marks a blocked customer for whom a place is reserved. Its customer.line then holds the flow.
	released
	// firstChoice+i stands for model.choices[i].
	firstChoice
)

// emptyArrival is the destination of an arrival that brings nobody: an empty batch, or the event that
// starts an open class. It can share the value of leave, since no route into the network leads straight
// out.
const emptyArrival = leave

// A choice is a destination that depends on how full some stations are: the shortest of several lines,
// or a single station that may block.
type choice struct {
	flows  indexRange // in model.choiceFlows
	blocks bool       // one of the stations may block
}

// A route is the compiled form of a [Route]: a single destination, or a range of model.branches.
type route struct {
	size  int // the number of destinations
	first int // the only destination, or else the index of the first branch
}

// A branch is one alternative of a route.
type branch struct {
	upTo float64 // the cumulative probability of this branch and the earlier ones; 1 in the last
	dest destination
}

// pick draws a destination of r, by a binary search of the cumulative probabilities. It takes no random
// number from s if r has only one destination.
func (m *model) pick(r route, s *random.Stream) destination {
	if r.size == 1 {
		return destination(r.first)
	}
	u := s.Float64()
	for n := uint(r.size); n > 1; n -= n >> 1 {
		if middle := r.first + int(n>>1); m.branches[middle-1].upTo <= u {
			r.first = middle
		}
	}
	return m.branches[r.first].dest
}

// flowOf returns the flow to which dest, a flow or a choice, leads at this moment.
func (m *model) flowOf(dest destination) int {
	if dest < leave {
		return int(dest)
	}
	return m.shortest(m.choices[dest-firstChoice].flows)
}

// shortest returns the flow, of those in a range of m.choiceFlows, whose station has the fewest
// customers in excess of its servers. It prefers any station with room to a full one.
func (m *model) shortest(flows indexRange) int {
	best, minExcess, bestHasRoom := -1, 0.0, false
	for _, f := range m.choiceFlows[flows.first:flows.end] {
		st := m.stationOf(f)
		excess, hasRoom := st.waiting+st.busy-st.servers, !st.full()
		if best < 0 || hasRoom && !bestHasRoom || hasRoom == bestHasRoom && excess < minExcess {
			best, minExcess, bestHasRoom = f, excess, hasRoom
		}
	}
	return best
}
