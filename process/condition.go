package process

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// WaitUntil waits until a condition on the model's state holds:
//
//	p.WaitUntil(func() bool { return m.open && m.tank.Level() < 50 })
//
// It tests the condition at once, and again whenever processes have run and none is ready. It therefore misses a state that
// has ended by then, and the passing of time alone tests nothing. The condition must not wait or change anything.
// In lanes, it must be a function literal or name a method or function.
//
// The waiting processes are tested in the order of their line. When one goes on, the tests begin again from the first. So each
// event costs a test for every process that waits here. If there are many, a [Signal] is faster.
// At most [sim.Options.Limit]/256 can wait here, which is 4,096 by default, and never fewer than 256.
func (p Proc) WaitUntil(condition func() bool) bool {
	intrinsic.Use(conditions)
	s, point := p.scheduler, intrinsic.NewPoint(intrinsic.Sometimes)
	l := &s.conditions
	p.clearOutcome()
	for inList := false; ; inList = true {
		self := p.continuation(point)
		switch done := inList && p.hasFailed() || l.test(condition); {
		case done && inList:
			l.remove(&s.table, self)
			l.length--
			return p.endWait(point, 0)
		case done:
			return true
		case inList:
			l.changed, l.untested = false, l.after(&s.table, self)
		default:
			p.beginWait(point, "waits for a condition", 0)
			l.add(s, self, p.priority)
		}
		p.suspend(point)
	}
}

// A conditionList holds the processes that wait for a condition. The scheduler resumes each in turn, to let it test its own.
type conditionList struct {
	waitList // by falling priority, and then in order of arrival
	length   int
	changed  bool         // the last process to run has done more than find its condition false
	untested continuation // the first that has not been tested since the last change, or 0
	testing  bool         // a condition is running
}

func (l *conditionList) add(s *scheduler, c continuation, priority float64) {
	if l.length++; l.length > s.MaxConditions() {
		panic(fmt.Sprintf("process: over %d processes wait for a condition, and each event tests them all; see whether they pile up without bound, use a Signal, or raise Options.Limit", s.MaxConditions()))
	}
	previous, next := l.last, continuation(0)
	if intrinsic.Uses(priorities) {
		for previous != 0 && s.record(previous).priority < priority {
			previous, next = s.record(previous).previous, previous
		}
		s.record(c).priority = priority
	}
	l.insert(&s.table, previous, c, next)
}

func (l *conditionList) test(condition func() bool) bool {
	if intrinsic.OutsideKernel() {
		defer func() { l.testing = false }() // in case the condition panics, and the process recovers
	}
	l.testing = true
	holds := condition()
	l.testing = false
	return holds
}

// hasUntested brings l.untested up to date, and reports whether there is such a process.
func (l *conditionList) hasUntested() bool {
	if l.changed {
		l.untested = l.first
	}
	return l.untested != 0
}

func (p Proc) checkMayWait() {
	if intrinsic.Uses(conditions) && p.scheduler.conditions.testing {
		panic("process: the condition of WaitUntil waits; let it only read the model's state")
	}
}
