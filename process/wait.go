package process

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// Every wait has the same steps. It gets a resume point from intrinsic.NewPoint, calls beginWait, and leaves its
// continuation where it will be woken. It calls suspend, in one place, until it can go on or has failed. Then it calls endWait.

// An outcome says how a wait has ended. The zero outcome is success.
type outcome struct {
	failure   failure
	cause     int     // of an interrupt
	remaining float64 // see Proc.Remaining
}

type failure int

const (
	timedOut failure = 1 + iota
	interrupted
	preempted
)

// TimedOut reports whether the process's last wait has failed because of its time limit.
func (p Proc) TimedOut() bool { return p.lastOutcome().failure == timedOut }

// Interrupted reports whether the process's last wait has failed because of [Proc.Interrupt], and the cause that was given.
func (p Proc) Interrupted() (cause int, ok bool) {
	o := p.lastOutcome()
	return o.cause, o.failure == interrupted
}

// Preempted reports whether the process's last wait has failed because the process has lost a [Resource] to another.
func (p Proc) Preempted() bool { return p.lastOutcome().failure == preempted }

// Remaining returns the time that was left if the process's last wait was a [Proc.Sleep] that failed, and the
// work that was left if it was a [SharedServer.Serve] that failed. Otherwise it returns 0.
func (p Proc) Remaining() float64 { return p.lastOutcome().remaining }

func (p Proc) lastOutcome() outcome {
	intrinsic.Use(outcomes)
	return p.scheduler.outcome
}

// clearOutcome makes the running process's outcome a success, which is right for a call that need not wait.
func (p Proc) clearOutcome() {
	if intrinsic.Uses(outcomes) {
		p.scheduler.outcome = outcome{}
	}
}

// Sleep waits for a time. After Sleep(0), the processes that are ready have run, and the timers that were already
// set for this instant have fired. A sleep of +Inf lasts until it fails. Sleep panics if the duration is negative or NaN.
func (p Proc) Sleep(duration float64) bool {
	if !(duration >= 0) {
		panic(fmt.Sprintf("process: the time to sleep is %v; use 0 or more, or +Inf until interrupted", duration))
	}
	point, end := intrinsic.NewPoint(intrinsic.Always), p.Now()+float64(duration) // the conversion prevents a fused multiply-add
	cutShort, until := p.hasDeadline() && p.deadline < end, end
	if cutShort {
		until = p.latestEnd()
	}
	p.checkMayWait()
	if intrinsic.OutsideKernel() {
		p.host().BeginWait("sleeps", 0, until)
	}
	if cutShort {
		p.sim.ScheduleAt(until, timerEvent, int(p.continuation(point)))
	} else {
		p.sim.Schedule(duration, timerEvent, int(p.continuation(point)))
	}
	p.suspend(point)
	ok := !cutShort
	if intrinsic.Uses(interruptsOrPreemption) && p.scheduler.running&byInterrupt != 0 {
		p.sim.Cancel(timerEvent, int(p.continuation(point)))
		ok = false
	}
	p.recordOutcome(ok, end-p.Now())
	return ok
}

// continuation returns the continuation of the running process at a resume point.
func (p Proc) continuation(point int) continuation {
	return continuationOf(p.scheduler.running.slot(), point)
}

// beginWait sets the timer for the time limit of a wait. verb and object describe the wait for a trace.
func (p Proc) beginWait(point int, verb string, object int64) {
	if intrinsic.OutsideKernel() {
		p.host().BeginWait(verb, object, p.latestEnd())
	}
	p.setTimeLimit(point)
}

func (p Proc) setTimeLimit(point int) {
	if intrinsic.OutsideKernel() && p.host().Closing() {
		// The caller is a deferred call of a process that was cut off in another wait, and so may still be in a list. Joining a second
		// would damage both, so Suspend is called at once, and panics.
		p.host().Suspend()
	}
	p.checkMayWait()
	if intrinsic.Uses(timeLimits) && p.hasDeadline() {
		p.sim.ScheduleAt(p.latestEnd(), timerEvent, int(p.continuation(point)))
	}
}

// latestEnd returns the time at which a wait that begins now times out.
func (p Proc) latestEnd() float64 { return max(p.deadline, p.Now()) }

// suspend returns when the running process continues. A pending interrupt makes it ready at once.
func (p Proc) suspend(point int) {
	s := p.scheduler
	if intrinsic.Uses(waitingStates) {
		s.record(s.running).waiting = p.continuation(point)
	}
	if intrinsic.Uses(interruptsOrPreemption) && !s.record(s.running).interrupts.isEmpty() {
		s.wake(p.continuation(point) | byInterrupt)
	}
	held := s.held
	if intrinsic.OutsideKernel() {
		p.host().Suspend()
	} else {
		intrinsic.Suspend(point)
	}
	if intrinsic.Uses(holdings) {
		s.held = held
	}
	if intrinsic.Uses(waitingStates) {
		s.record(s.running).waiting = 0
	}
}

// hasFailed reports whether the running process has continued because of its time limit or an interrupt.
func (p Proc) hasFailed() bool {
	why := p.scheduler.running
	return p.hasDeadline() && why&byTimer != 0 || intrinsic.Uses(interruptsOrPreemption) && why&byInterrupt != 0
}

// endWait cancels the timer that beginWait has set, and records the outcome. It reports whether the wait has succeeded.
func (p Proc) endWait(point int, remaining float64) bool {
	if intrinsic.Uses(timeLimits) && p.hasDeadline() && p.scheduler.running&byTimer == 0 {
		p.sim.Cancel(timerEvent, int(p.continuation(point)))
	}
	ok := !p.hasFailed()
	p.recordOutcome(ok, remaining)
	return ok
}

// recordOutcome records how a wait has ended, and consumes the interrupt that has ended it, if any.
func (p Proc) recordOutcome(ok bool, remaining float64) {
	s, o := p.scheduler, outcome{}
	if intrinsic.Uses(interruptsOrPreemption) && s.running&byInterrupt != 0 {
		o = s.interrupts.pop(&s.record(s.running).interrupts).outcome(remaining)
	} else if !ok {
		o = outcome{failure: timedOut, remaining: remaining}
	}
	if intrinsic.Uses(outcomes) {
		s.outcome = o
	}
	if intrinsic.OutsideKernel() {
		p.host().EndWait(o.failure.String())
	}
}

// String returns what a trace says of a process whose wait has ended so.
func (f failure) String() string {
	switch f {
	case timedOut:
		return "times out"
	case interrupted:
		return "is interrupted"
	case preempted:
		return "is preempted"
	}
	return "continues"
}
