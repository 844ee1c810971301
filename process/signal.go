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
	waitList
	queue procrt.Count
	wait  procrt.Durations
}

// Waiting returns the number of processes that wait.
func (s *Signal) Waiting() int { return s.queue.Value() }

// Wait waits until the signal is fired.
func (s *Signal) Wait(p Proc) bool {
	point, since := intrinsic.NewPoint(intrinsic.Always), p.Now()
	p.beginWait(point, "waits for", intrinsic.Address(s))
	s.add(&p.scheduler.table, p.continuation(point), p.priority)
	s.queue.Add(p.Now(), 1)
	p.suspend(point)
	if !p.endWait(point, 0) {
		s.leave(p, p.continuation(point))
		return false
	}
	s.wait.Add(p.Now() - since)
	return true
}

// Fire wakes all processes that wait, in the order of their line, and returns their number.
func (s *Signal) Fire(p Proc) int { return s.fire(p, s.Waiting()) }

// FireOne wakes the first process in line, and reports whether there was one.
func (s *Signal) FireOne(p Proc) bool { return s.fire(p, 1) == 1 }

// fire wakes up to n processes. It passes over those that have been interrupted, which will leave by themselves.
func (s *Signal) fire(p Proc, n int) (woken int) {
	for c := s.first; c != 0 && woken < n; {
		next := s.after(&p.scheduler.table, c)
		if p.scheduler.wake(c) {
			s.leave(p, c)
			woken++
		}
		c = next
	}
	return woken
}

func (s *Signal) leave(p Proc, c continuation) {
	s.remove(&p.scheduler.table, c)
	s.queue.Add(p.Now(), -1)
}
