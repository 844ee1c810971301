package process

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// A waitList is a list of waiting processes, by falling priority and then in order of arrival. It is linked through
// their records, as a process waits for one thing at a time.
type waitList struct{ first, last continuation }

// after returns the process behind c, or 0 if c is the last.
func (l *waitList) after(t *table, c continuation) continuation {
	if c == l.last { // its link is stale, which saves add a store
		return 0
	}
	return t.record(c).next
}

// add inserts a process behind those with at least its priority.
func (l *waitList) add(t *table, c continuation, priority float64) {
	previous, next := l.last, continuation(0)
	if intrinsic.Uses(priorities | sharing) {
		for previous != 0 && t.record(previous).priority < priority {
			previous, next = t.record(previous).previous, previous
		}
		t.record(c).next, t.record(c).priority = next, priority
	}
	if intrinsic.Uses(backwardLinks) {
		t.record(c).previous = previous
	}
	if previous == 0 {
		l.first = c
	} else {
		t.record(previous).next = c
	}
	if next == 0 {
		l.last = c
	} else {
		t.record(next).previous = c
	}
}

// remove takes a process out of the list. Without backwardLinks it must be the first.
func (l *waitList) remove(t *table, c continuation) {
	previous, next := continuation(0), l.after(t, c)
	if intrinsic.Uses(backwardLinks) {
		previous = t.record(c).previous
	}
	if previous == 0 {
		l.first = next
	} else {
		t.record(previous).next = next
	}
	if next == 0 {
		l.last = previous
	} else if intrinsic.Uses(backwardLinks) {
		t.record(next).previous = previous
	}
}

// A line is a waitList for something that its first process can take, with the statistics of both.
//
// Whoever makes more available only wakes the first process. That one tests for itself whether there is enough, takes
// it, and wakes the next. So nothing is ever reserved for a process that may yet be interrupted.
type line struct {
	waitList
	woken continuation // the process that wakeFirst has woken and that has not run yet, or 0

	queue sim.Level // how many wait
	wait  sim.Tally // the durations of the waits that have succeeded
}

func (l *line) length() int { return int(l.queue.Value()) }

// wakeFirst wakes the first process, unless another is about to run and will do so.
func (l *line) wakeFirst(s *scheduler) {
	if l.woken == 0 && l.first != 0 {
		l.woken = l.first
		s.wake(l.first)
	}
}

// await waits until canTake reports true, which it must do only if isFirst is: no process is ahead of the
// running one. verb and object describe the wait for a trace. After a success, the caller must take what it
// has waited for, and call wakeFirst if anything is left.
//
// A newcomer and a process that has been woken run the same code, so that lanes with either can share it.
func (l *line) await(p Proc, verb string, object int64, canTake func(isFirst bool) bool) bool {
	s, point, since := p.scheduler, intrinsic.NewPoint(intrinsic.Sometimes), p.Now()
	p.succeed()
	for inLine := false; ; inLine = true {
		self := p.continuation(point)
		if l.woken == self {
			l.woken = 0
		}
		isFirst := l.first == self || l.first == 0 || intrinsic.Uses(priorities) && !inLine && s.record(l.first).priority < p.priority
		if failed := inLine && p.hasFailed(); failed || canTake(isFirst) {
			if inLine {
				l.remove(&s.table, self)
				l.queue.Add(p.sim, -1)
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
			l.queue.Add(p.sim, 1)
		} else if intrinsic.Uses(priorities) && !isFirst { // another has gone ahead since this one was woken
			l.wakeFirst(s)
		}
		p.suspend(point)
	}
}
