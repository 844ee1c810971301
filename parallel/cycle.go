package parallel

import "slices"

// findCycle returns the cycle without lookahead that keeps a process from its next event for
// ever, or nil. It follows the slowest sources for as long as each has told all that it can.
// No mail may be under way, and no other event may be earlier.
func (r *run[M]) findCycle(p *Port[M]) *CycleError {
	i, bound := p.slowest()
	if !bound.Before(p.inbox.Min()) {
		return nil
	}
	var path []ID
	places := map[ID]int{}
	for {
		p = r.ports[p.sources[i]]
		if place, seen := places[p.id]; seen {
			return r.cycleError(path[place:], bound.Time())
		}
		places[p.id], path = len(path), append(path, p.id)
		if i, bound = p.slowest(); p.outlet.bound.Before(p.lookahead.output(bound)) {
			return nil
		}
	}
}

// cycleError takes a cycle against the direction of its messages, and names it from its lowest ID.
func (r *run[M]) cycleError(cycle []ID, time float64) *CycleError {
	slices.Reverse(cycle)
	first := slices.Index(cycle, slices.Min(cycle))
	err := &CycleError{Time: time}
	for _, id := range slices.Concat(cycle[first:], cycle[:first]) {
		err.Processes = append(err.Processes, r.model.names[id])
	}
	return err
}
