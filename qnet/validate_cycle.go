package qnet

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/random"
)

// A refusal is a way in which a customer is certain to leave a station unserved at the instant of its
// arrival, if the station is crowded enough: it is turned away, baulks with probability 1, or has a
// patience of 0. A refusal changes nothing at any station, so a cycle of them would never end.
type refusal struct {
	node
	key       string // of the route, in the model file
	route     Route
	needsFull bool // it happens only at a full station
	ends      bool // the customer has a chance of reaching a station that does not refuse it, or of leaving
}

// A cycleSearch finds the refusals that can follow each other for ever. It starts from all of them, and
// marks those that end until no more can be marked.
type cycleSearch struct {
	*graph
	refusals []refusal
	at       map[node][]int // the indexes of each node's refusals
}

// checkInstantCycles rejects a network in which a customer could be sent on for ever at one instant. A
// cycle that the customer leaves with some probability is allowed.
func (g *graph) checkInstantCycles() *Error {
	s := cycleSearch{graph: g, refusals: g.refusals(), at: map[node][]int{}}
	var pending []int
	dependents := map[node][]int{} // the refusals whose routes lead to a node
	for i, r := range s.refusals {
		s.at[r.node], pending = append(s.at[r.node], i), append(pending, i)
		depend := func(next node) { dependents[next] = append(dependents[next], i) }
		g.eachNext(r.class, r.route, depend)
		if r.route.leaving() > 0 {
			for _, origin := range g.origins(r.class) {
				g.eachNext(origin, g.Classes[origin].Enter, depend)
			}
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		if r := &s.refusals[pending[0]]; !r.ends && !s.continues(r) {
			r.ends, pending = true, append(pending, dependents[r.node]...)
		}
	}
	i := slices.IndexFunc(s.refusals, func(r refusal) bool { return !r.ends })
	if i < 0 {
		return nil
	}
	r, name := s.refusals[i], g.Stations[s.refusals[i].at].Name
	key, cause := r.key, fmt.Sprintf("%s.%s can send a customer from one crowded station to the next", r.key, name)
	if len(r.route) == 0 {
		key, cause = "baulk", fmt.Sprintf("a closed customer who baulks at %q enters again at once, and can go on baulking", name)
		if r.needsFull {
			key, cause = "enter", fmt.Sprintf("a closed customer who is turned away from %q enters again at once, and can go on being refused", name)
		}
	}
	return subjectOf("class", r.class, g.Classes[r.class].Name).errorAt([]string{key, name},
		cause+` for ever, while no time passes; lead it through a delay, which is a station with servers = "inf"`)
}

// refusals returns the refusals after which a customer may stay in the network.
func (g *graph) refusals() (all []refusal) {
	for class := range g.Classes {
		c := &g.Classes[class]
		if len(c.OnLoss)+len(c.Baulk)+len(c.OnRenege) == 0 && !g.closed[class] {
			continue
		}
		for at, reached := range g.reached[class] {
			if !reached {
				continue
			}
			s := &g.Stations[at]
			add := func(key string, r Route, needsFull bool) {
				if r.leaving() == 0 || g.closed[class] {
					all = append(all, refusal{node: node{class, at}, key: key, route: r.taken(), needsFull: needsFull})
				}
			}
			if slices.Contains(c.Baulk[s.Name], 1) && !s.hasServerForAll() {
				add("on_baulk", c.OnBaulk[s.Name], false)
			}
			if s.Capacity > 0 {
				add("on_loss", c.OnLoss[s.Name], true)
			}
			if r := c.OnRenege[s.Name]; len(r.taken()) > 0 && c.givesUpAt(s) && c.Patience[s.Name] == random.Constant(0) && !s.hasServerForAll() {
				add("on_renege", r, false)
			}
		}
	}
	return all
}

// continues reports whether every outcome of r's route can lead to a refusal that is not known to end.
func (s *cycleSearch) continues(r *refusal) bool {
	reenters := func(origin int) bool { return s.isRefused(origin, s.Classes[origin].Enter, true) }
	return s.isRefused(r.class, r.route, false) && (r.route.leaving() == 0 || slices.ContainsFunc(s.origins(r.class), reenters))
}

// isRefused reports whether every branch of a class's route can lead to a refusal that is not known to end.
// A closed customer who is entering waits for room, and one who chooses goes to a full station only if all
// are full.
func (s *cycleSearch) isRefused(class int, r Route, entering bool) bool {
	for _, b := range r.taken() {
		mayFindFull := !entering && !slices.ContainsFunc(b.To, func(name string) bool { return s.Stations[s.index[name]].Capacity == 0 })
		refuses := func(name string) bool {
			return slices.ContainsFunc(s.at[node{s.classAfter(class, b), s.index[name]}], func(i int) bool {
				return !s.refusals[i].ends && (mayFindFull || !s.refusals[i].needsFull)
			})
		}
		if !slices.ContainsFunc(b.To, refuses) {
			return false
		}
	}
	return true
}
