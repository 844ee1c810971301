package process

import "github.com/lockstep/lockstep/internal/kernel/intrinsic"

// Join waits until a process has ended. It panics if that is the caller.
func (p Proc) Join(id ID) bool {
	intrinsic.Use(joins)
	if !p.scheduler.isAlive(id) {
		p.clearOutcome()
		return true
	}
	p.scheduler.addJoin(id)
	return p.awaitJoins() >= 0
}

// JoinAll waits until all of the processes have ended. It panics if one is the caller.
func (p Proc) JoinAll(ids ...ID) bool {
	p.clearOutcome()
	for _, id := range ids {
		if !p.Join(id) {
			return false
		}
	}
	return true
}

// JoinAny waits until one of the processes has ended, and returns the lowest index in ids of one that has. If it
// fails, the index is -1. It panics if ids is empty, or if it would wait for the caller.
func (p Proc) JoinAny(ids ...ID) (index int, ok bool) {
	intrinsic.Use(joins)
	if len(ids) == 0 {
		panic("process: JoinAny has no process to wait for; give it at least one")
	}
	for i, id := range ids {
		if !p.scheduler.isAlive(id) {
			p.clearOutcome()
			return i, true
		}
	}
	for _, id := range ids {
		p.scheduler.addJoin(id)
	}
	index = p.awaitJoins()
	return index, index >= 0
}

// addJoin makes the end of a live process wake the running one.
func (s *scheduler) addJoin(id ID) {
	if id.slot() == s.running.slot() {
		panic("process: a process waits for its own end; join only others")
	}
	s.joins.push(&s.record(s.running).joining, id)
	s.joins.push(&s.records[id.slot()].joiners, s.record(s.running).id)
}

// awaitJoins waits for the end of any process that addJoin has added. It returns the index of the first of
// them that has ended, or -1 if it fails.
func (p Proc) awaitJoins() (index int) {
	s, point := p.scheduler, intrinsic.NewPoint(intrinsic.Sometimes)
	if intrinsic.OutsideKernel() {
		var slots []int
		for at := s.record(s.running).joining.first; at != 0; at = s.joins.nodes.At(at).next {
			slots = append(slots, s.joins.nodes.At(at).value.slot())
		}
		p.host().BeginJoin(slots, p.latestEnd())
	}
	p.setTimeLimit(point)
	p.suspend(point)
	index = s.removeJoins()
	if !p.endWait(point, 0) {
		return -1
	}
	return index
}

// removeJoins undoes the running process's calls of addJoin. It returns the index of the first whose process has ended, or -1.
func (s *scheduler) removeJoins() (firstEnded int) {
	r := s.record(s.running)
	firstEnded = -1
	for i := 0; !r.joining.isEmpty(); i++ {
		if id := s.joins.pop(&r.joining); s.isAlive(id) {
			s.joins.remove(&s.records[id.slot()].joiners, r.id)
		} else if firstEnded < 0 {
			firstEnded = i
		}
	}
	return firstEnded
}

// wakeJoiners wakes the processes that wait for the running one's end.
func (s *scheduler) wakeJoiners() {
	for joiners := &s.record(s.running).joiners; !joiners.isEmpty(); {
		if c := s.records[s.joins.pop(joiners).slot()].waiting; c != 0 {
			s.wake(c)
		}
	}
}
