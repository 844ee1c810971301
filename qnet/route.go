package qnet

import "github.com/lockstep/lockstep/random"

// A way is where a customer goes next: a flow by its index, or one of the following.
type way int

const (
	leave way = 1<<indexBits + iota
	// again is leave for a closed class, and lap for one that enters at a station which blocks.
	again
	lap
	// released is the way of a blocked customer for whom a place is reserved. Its line is then that flow.
	released
	// firstFork and those above it stand for the forks.
	firstFork
)

// A fork is a way that depends on how full its stations are.
type fork struct {
	flows  span // of choices
	blocks bool // one of them does
}

// A route is one way, or else some branches.
type route struct {
	ways  int // how many
	first int // the only way, or the first branch
}

type branch struct {
	upTo float64 // the probability of it or an earlier one; 1 in the last
	way  way
}

func (m *model) pick(r route, s *random.Stream) way {
	if r.ways == 1 {
		return way(r.first)
	}
	u := s.Float64()
	for n := uint(r.ways); n > 1; n -= n >> 1 {
		if middle := r.first + int(n>>1); m.branches[middle-1].upTo <= u {
			r.first = middle
		}
	}
	return m.branches[r.first].way
}

// flowOf returns the flow to which a way leads now.
func (m *model) flowOf(w way) int {
	if w < leave {
		return int(w)
	}
	return m.shortest(m.forks[w-firstFork].flows)
}

// shortest returns the flow whose station has room, if any has, and the fewest
// customers beyond its servers.
func (m *model) shortest(flows span) int {
	best, least, room := -1, 0.0, false
	for _, f := range m.choices[flows.first:flows.end] {
		st := m.stationOf(f)
		excess, fits := st.waiting+st.busy-st.servers, !st.full()
		if best < 0 || fits && !room || fits == room && excess < least {
			best, least, room = f, excess, fits
		}
	}
	return best
}
