package parallel

import "slices"

// findCycle returns the cycle without lookahead that blocks p's next event forever, or nil if there
// is none. It follows the chain of slowest sources from p: a process's slowest source is the one
// whose last null message has the earliest bound. If a process on the chain could still send a
// later null message, p is not stuck. If the chain comes back to a process, that is the cycle.
//
// All mail between workers must have been delivered, and p must have the earliest event of the run.
func (r *run[M]) findCycle(p *Port[M]) *CycleError {
	i, bound := p.slowestInput()
	if !bound.Before(p.inbox.Min()) {
		return nil
	}
	var path []ID
	positions := map[ID]int{} // the index in path of each process visited
	for {
		p = r.ports[p.sources[i]]
		if position, seen := positions[p.id]; seen {
			return r.cycleError(path[position:], bound.Time())
		}
		positions[p.id], path = len(path), append(path, p.id)
		i, bound = p.slowestInput()
		if p.output.bound.Before(p.lookahead.earliestOutput(bound)) {
			return nil
		}
	}
}

// cycleError returns the error for a cycle that is listed against the direction of its messages.
// The error lists it in their direction, starting from the lowest ID.
func (r *run[M]) cycleError(cycle []ID, time float64) *CycleError {
	slices.Reverse(cycle)
	first := slices.Index(cycle, slices.Min(cycle))
	err := &CycleError{Time: time}
	for _, id := range slices.Concat(cycle[first:], cycle[:first]) {
		err.Processes = append(err.Processes, r.model.names[id])
	}
	return err
}
