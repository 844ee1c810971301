package process

import (
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/kernel/procrt"
)

// A Signal wakes the processes that wait for it. It has no memory: firing does nothing for a process that
// waits later. For a state that lasts, such as a gate that is open, use a field and [Proc.WaitUntil].
//
// A Signal in the field bus reports bus.queue, the mean number of processes that wait, and bus.wait, the mean
// duration of the waits that have succeeded.
type Signal struct {
	waitQueue
	queue procrt.Count
	wait  procrt.Durations
	home  procrt.Home
}

// Waiting returns the number of processes that wait.
func (s *Signal) Waiting() int { return s.queue.Value() }

// Wait waits until the signal is fired.
func (s *Signal) Wait(p Proc) bool {
	p.checkNotCopied(s.home, intrinsic.Address(s))
	point, since := intrinsic.NewPoint(intrinsic.Always), p.Now()
	p.beginWait(point, "waits for", intrinsic.Address(s))
	s.add(&p.scheduler.table, p.continuation(point), p.priority)
	s.queue.Add(p.Now(), 1)
	p.suspend(point)
	if !p.endWait(point, 0) {
		if r := p.scheduler.record(p.scheduler.running); intrinsic.Uses(interruptsOrPreemption) && r.dismissed {
			r.dismissed = false
		} else {
			s.leave(p, p.continuation(point))
		}
		return false
	}
	s.wait.Add(p.Now() - since)
	return true
}

// Fire wakes all processes that wait, in the order of their line, and returns their number.
func (s *Signal) Fire(p Proc) int { return s.fire(p, s.Waiting()) }

// FireOne wakes the first process in line, and reports whether there was one.
func (s *Signal) FireOne(p Proc) bool { return s.fire(p, 1) == 1 }

// fire wakes up to n processes. Those that have been interrupted leave the line too, but do not count.
func (s *Signal) fire(p Proc, n int) (woken int) {
	p.checkNotCopied(s.home, intrinsic.Address(s))
	for s.first() != 0 && woken < n {
		c := s.first()
		s.leave(p, c)
		if p.scheduler.wake(c) {
			woken++
		} else {
			p.scheduler.record(c).dismissed = true
		}
	}
	return woken
}

func (s *Signal) leave(p Proc, c continuation) {
	s.remove(&p.scheduler.table, c)
	s.queue.Add(p.Now(), -1)
}
