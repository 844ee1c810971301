package process

import "github.com/lockstep/lockstep/internal/kernel/intrinsic"

// Interrupt makes another process's wait fail, and [Proc.Interrupted] then gives that process the cause. It reports
// false, and does nothing, if the process has ended.
//
// A process that is ready or running is not waiting. It keeps the interrupt, and its next call that has to wait
// fails at once. Several interrupts arrive in order, one for each wait.
func (p Proc) Interrupt(id ID, cause int) bool {
	intrinsic.Use(interrupts)
	if !p.scheduler.isAlive(id) {
		return false
	}
	p.scheduler.interrupt(id.slot(), interrupt{cause: cause})
	return true
}

// An interrupt is one that a process has yet to receive.
type interrupt struct {
	cause    int
	resource int64 // the address of the resource that the process has lost, or 0 if this is no preemption
}

func (i interrupt) outcome(remaining float64) outcome {
	if i.resource != 0 {
		return outcome{failure: preempted, remaining: remaining}
	}
	return outcome{interrupted, i.cause, remaining}
}

// interrupt sends an interrupt to the process in a slot.
func (s *scheduler) interrupt(slot int, i interrupt) {
	r := &s.records[slot]
	s.interrupts.push(&r.interrupts, i)
	if r.waiting != 0 {
		s.wake(r.waiting | byInterrupt)
	}
}
