package process

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/kernel/procrt"
)

// A line is a waitQueue for something that its first process can take, with the statistics of both.
//
// Whoever makes more available only wakes the first process. That one tests for itself whether there is enough, takes
// it, and wakes the next. So nothing is ever reserved for a process that may yet be interrupted.
type line struct {
	queue procrt.Count     // how many wait
	wait  procrt.Durations // of the waits that have succeeded
	waitQueue
	woken continuation // the process that wakeFirst has woken and that has not run yet, or 0
}

// wakeFirstIf wakes the first process if a condition holds, unless another has been woken and will do so.
func (l *line) wakeFirstIf(s *scheduler, condition bool) {
	if first, woken := l.first(), l.woken; condition && woken == 0 && first != 0 {
		l.woken = first
		s.wake(first)
	}
}

func (l *line) wakeFirst(s *scheduler) { l.wakeFirstIf(s, true) }

// await waits until canTake reports true, which it must do only if isFirst is: no process is ahead of the
// running one. verb and object describe the wait for a trace. After a success, the caller must take what it
// has waited for, and wake the first in line if anything is left.
//
// A newcomer and a process that has been woken run the same code, so that lanes with either can share it.
func (l *line) await(p Proc, verb string, object int64, canTake func(isFirst bool) bool) bool {
	s, point, since := p.scheduler, intrinsic.NewPoint(intrinsic.Sometimes), p.Now()
	p.clearOutcome()
	for inLine := false; ; inLine = true {
		self, isFirst := p.continuation(point), l.first() == 0 || inLine
		if intrinsic.Uses(priorities) && l.first() != 0 { // a newcomer may go ahead, also of one that has been woken
			isFirst = l.first() == self || !inLine && s.record(l.first()).priority < p.priority
		}
		failed := inLine && p.hasFailed()
		done := failed || canTake(isFirst)
		if inLine && (!intrinsic.Uses(backwardLinks) || l.woken == self) {
			l.woken = 0
		}
		if done {
			if inLine {
				l.remove(&s.table, self)
				l.queue.Add(p.Now(), -1)
				p.endWait(point, 0)
			}
			if failed {
				l.wakeFirst(s)
			} else {
				l.wait.Add(p.Now() - since)
			}
			return !failed
		}
		if !inLine {
			p.beginWait(point, verb, object)
			l.add(&s.table, self, p.priority)
			l.queue.Add(p.Now(), 1)
		} else if intrinsic.Uses(priorities) && !isFirst {
			l.wakeFirst(s)
		}
		p.suspend(point)
	}
}
