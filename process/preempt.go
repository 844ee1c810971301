package process

import "github.com/lockstep/lockstep/internal/kernel/intrinsic"

// preempt takes units from holders with a lower priority than p's until it has n, with those that are free. If there
// are too few, it takes none and reports false. After a cut in the capacity more than that may stay held, but never more than before.
func (r *Resource) preempt(p Proc, n int) bool {
	s, missing := p.scheduler, n-max(r.free(), 0)
	if n > r.Capacity || s.preemptibleUnits(r.firstHolder, p.priority) < missing {
		return false
	}
	for id := r.firstHolder; missing > 0; {
		victim := s.holdings.At(id)
		next := victim.nextHolder
		if victim.slot != s.running.slot() {
			r.firstHolder = s.removeHolder(r.firstHolder, id)
			r.addHeld(p, -victim.units)
			missing, victim.units, victim.lost = missing-victim.units, 0, victim.lost+victim.units
			s.interrupt(victim.slot, interrupt{resource: victim.resource})
			if intrinsic.OutsideKernel() {
				p.host().Unhold(victim.slot, victim.resource)
			}
		}
		id = next
	}
	return true
}

// firstMayPreempt reports whether the first in line has a higher priority than some holder.
func (r *Resource) firstMayPreempt(s *scheduler) bool {
	return r.first() != 0 && s.record(r.first()).priority > s.holdings.At(r.firstHolder).priority
}

// preemptibleUnits returns how many units other processes hold with a lower priority, in a list of holders.
func (s *scheduler) preemptibleUnits(first int, priority float64) (units int) {
	for id := first; id != 0; {
		h := s.holdings.At(id)
		if h.priority >= priority {
			break
		}
		if h.slot != s.running.slot() {
			units += h.units
		}
		id = h.nextHolder
	}
	return units
}

// addHolder inserts a holding into a list of holders, ahead of those with at least its priority. It returns the list's new first.
func (s *scheduler) addHolder(first, id int, priority float64) int {
	previous, next := 0, first
	for next != 0 && s.holdings.At(next).priority < priority {
		previous, next = next, s.holdings.At(next).nextHolder
	}
	h := s.holdings.At(id)
	h.nextHolder, h.priority, h.isHolder = next, priority, true
	if previous == 0 {
		return id
	}
	s.holdings.At(previous).nextHolder = id
	return first
}

// removeHolder takes a holding out of a list of holders, if it is there, and returns the list's new first.
func (s *scheduler) removeHolder(first, id int) int {
	h := s.holdings.At(id)
	if !h.isHolder {
		return first
	}
	h.isHolder = false
	next := h.nextHolder
	if first == id {
		return next
	}
	previous := s.holdings.At(first)
	for previous.nextHolder != id {
		previous = s.holdings.At(previous.nextHolder)
	}
	previous.nextHolder = next
	return first
}
