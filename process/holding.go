package process

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// A holdingList says what a process holds. The commonest case needs no memory: a positive value is the
// intrinsic.Address of a resource of which the process holds one unit, and nothing else. A negative value is minus
// the id of the first holding in a list. 0 means nothing.
type holdingList int64

// A holding is what one process has of one resource.
type holding struct {
	resource int64 // its address
	units    int
	lost     int // the units that it has lost to preemption, and may still release
	next     int // the id of the process's next holding, or 0

	// These are for a preemptive resource. Its holdings with units form a list, in the order in which they would be preempted.
	isHolder   bool // it is in that list
	nextHolder int
	slot       int
	priority   float64
}

// firstHolding returns the id of the running process's first holding, or 0. It turns the short form into a list.
func (s *scheduler) firstHolding() int {
	if s.held > 0 {
		s.held = -holdingList(s.holdings.Add(holding{resource: int64(s.held), units: 1}))
	}
	return int(-s.held)
}

// findHolding returns the id of the running process's holding of a resource, or 0, and that of the holding before it.
func (s *scheduler) findHolding(resource int64) (id, previous int) {
	for id = s.firstHolding(); id != 0; {
		h := s.holdings.At(id)
		if h.resource == resource {
			break
		}
		previous, id = id, h.next
	}
	return id, previous
}

func (s *scheduler) unitsHeld(resource int64) int {
	if s.held == holdingList(resource) {
		return 1
	}
	if s.held < 0 {
		if id, _ := s.findHolding(resource); id != 0 {
			return s.holdings.At(id).units
		}
	}
	return 0
}

// hold records that the running process has acquired n units.
func (p Proc) hold(r *Resource, n int) {
	s, address := p.scheduler, intrinsic.Address(r)
	if intrinsic.OutsideKernel() {
		p.host().Hold(address)
	}
	// The short form is stored first and undone if it does not apply, since a body that is out of line cannot have an else.
	before, preemptive := s.held, intrinsic.Uses(priorities) && r.Preemptive
	s.held = holdingList(address)
	if intrinsic.OutOfLine(before != 0 || n != 1 || preemptive) {
		s.held = before
		if id := s.addToHolding(address, n); preemptive {
			r.firstHolder = s.addHolder(s.removeHolder(r.firstHolder, id), id, p.priority)
		}
	}
}

// addToHolding adds units to the running process's holding of a resource, and returns the holding's id.
func (s *scheduler) addToHolding(resource int64, n int) (id int) {
	if id, _ = s.findHolding(resource); id == 0 {
		id = s.holdings.Add(holding{resource: resource, next: int(-s.held), slot: s.running.slot()})
		s.held = -holdingList(id)
	}
	h := s.holdings.At(id)
	h.units += n
	if intrinsic.Uses(priorities) && h.lost > 0 {
		s.dropPreemption(resource)
	}
	return id
}

// dropPreemption withdraws the interrupt that would tell the running process that it has lost a resource, if that is still
// pending. The process has acquired the resource again or has released it, so the news would mislead it.
func (s *scheduler) dropPreemption(resource int64) {
	s.interrupts.remove(&s.record(s.running).interrupts, interrupt{resource: resource})
}

// unhold records that the running process releases n units. It returns how many of them it has not lost.
func (p Proc) unhold(r *Resource, n int) (freed int) {
	s, address := p.scheduler, intrinsic.Address(r)
	before := s.held // as in hold
	s.held, freed = 0, 1
	if intrinsic.OutOfLine(before != holdingList(address) || n != 1) {
		s.held = before
		var emptied int
		if freed, emptied = p.takeFromHolding(address, n); intrinsic.Uses(priorities) && emptied != 0 {
			r.firstHolder = s.removeHolder(r.firstHolder, emptied)
		}
		s.dropIfEmpty(address)
	}
	if intrinsic.OutsideKernel() && s.unitsHeld(address) == 0 {
		p.host().Unhold(s.running.slot(), address)
	}
	return freed
}

// takeFromHolding takes n units from the running process's holding of a resource: first those that it holds, whose
// number it returns, and then lost ones. emptied is the holding's id if it has none of the former left, and otherwise 0.
func (p Proc) takeFromHolding(resource int64, n int) (freed, emptied int) {
	s := p.scheduler
	id, _ := s.findHolding(resource)
	if id == 0 {
		p.panicNotHeld(resource, n, 0)
	}
	h := s.holdings.At(id)
	if n < 1 || n > h.units+h.lost {
		p.panicNotHeld(resource, n, h.units)
	}
	freed = min(n, h.units)
	h.units, h.lost = h.units-freed, h.lost-(n-freed)
	if intrinsic.Uses(priorities) && freed < n {
		s.dropPreemption(resource)
	}
	if h.units == 0 {
		emptied = id
	}
	return freed, emptied
}

func (p Proc) panicNotHeld(resource int64, n, held int) {
	p.blame(resource)
	panic(fmt.Sprintf("process: the process releases %d, but holds %d units; release only what Acquire has given it, and test whether that has succeeded", n, held))
}

// dropIfEmpty removes the running process's holding of a resource if nothing is left of it.
func (s *scheduler) dropIfEmpty(resource int64) {
	id, previous := s.findHolding(resource)
	h := *s.holdings.At(id)
	switch {
	case h.units+h.lost > 0:
		return
	case previous == 0:
		s.held = -holdingList(h.next)
	default:
		s.holdings.At(previous).next = h.next
	}
	s.holdings.Free(id)
}

// checkNothingHeld panics if the running process, which has ended, holds a unit. It frees the holdings of lost units.
func (p Proc) checkNothingHeld() {
	s := p.scheduler
	for intrinsic.Uses(priorities) && s.held < 0 && s.holdings.At(int(-s.held)).units == 0 {
		id := int(-s.held)
		s.held = -holdingList(s.holdings.At(id).next)
		s.holdings.Free(id)
	}
	if s.held != 0 {
		if intrinsic.OutsideKernel() {
			p.host().BlameHolding()
		}
		panic("process: the process has ended while it holds a resource that it acquired here; release it first, for example with defer")
	}
}
