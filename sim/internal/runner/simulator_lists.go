package runner

import "github.com/lockstep/lockstep/sim/internal/compiled/eventlist"

// This file has what a simulator does to the event lists of its lanes between two calls of the model's code.
// Each lane has its own vector list (an eventlist.Vector), which the kernels use,
// and may have a scalar list (an eventlist.Scalar) for scalar mode. A vector list keeps its
// earliest events in a sorted array, and the rest in a tree, or in the named queue that Options.Queue has chosen.

// resetList empties a lane's event list, for a replication that starts in the current mode.
// It also sets inRows for that mode, so it must precede the copyToRows of the rest of the replication.
func (s *simulator) resetList(lane int) {
	st := s.states[lane]
	hasTree := st.Vector.Bytes() > 0
	if hasTree {
		s.copyFromRows(lane, treeSpan)
	}
	st.Vector.Reset(s.Limit)
	if s.namedQueue != nil {
		s.namedQueue.Reset(lane)
	}
	st.Scalar = nil
	wasInRows := s.inRows[lane]
	s.inRows[lane] = s.mode == vectorMode
	switch {
	case s.mode == vectorMode:
		s.copyToRows(lane, overflowSpan)
		if hasTree || !wasInRows {
			s.copyToRows(lane, treeSpan)
		}
	case !s.onlyVectorList:
		st.Scalar = s.lanes[lane].scalarList()
		st.Scalar.Reset(s.Limit)
	}
}

func (l *lane) scalarList() *eventlist.Scalar {
	if l.list == nil {
		l.list = new(eventlist.Scalar)
	}
	return l.list
}

// maintainListOrFail does for a vector list what a kernel cannot, such as growing it, after the model has run the given
// number of events. The list's head must be up to date. If the list cannot grow, it fails the job and reports
// false.
func (s *simulator) maintainListOrFail(lane, events int) (ok bool) {
	st := s.states[lane]
	if st.Scalar != nil || !st.Vector.Overflows() {
		return true
	}
	var err error
	if s.namedQueue == nil {
		s.copyFromRows(lane, listSpan)
		err = st.Vector.Maintain(events)
		s.copyToRows(lane, listSpan)
	} else {
		err = s.updateNamedQueue(lane)
	}
	if err != nil {
		s.fail(lane, err, "", false)
	}
	return err == nil
}

// updateNamedQueue applies the insertions and cancellations that a step has left for the named queue.
// It adds the lane to s.needRefill if its next events must come from there.
func (s *simulator) updateNamedQueue(lane int) error {
	s.copyFromRows(lane, overflowSpan)
	needsRefill, err := s.namedQueue.ApplyDeferred(lane)
	if needsRefill {
		s.needRefill.Set(lane)
	}
	if err == nil && s.namedQueue.Len(lane) > s.Limit {
		s.copyFromRows(lane, sortedSpan)
		err = s.namedQueue.CheckLimit(lane)
	}
	s.copyToRows(lane, listHeadSpan)
	s.copyToRows(lane, overflowSpan)
	return err
}

// refillFromQueue gives the lanes that have run out of sorted events their next ones, from the named queue.
func (s *simulator) refillFromQueue() {
	if !s.needRefill.Any() {
		return
	}
	err := s.namedQueue.Refill(s.needRefill)
	for lane := range s.needRefill.Active() {
		s.copyToRows(lane, refillSpan)
		if err != nil {
			s.fail(lane, err, "", true)
		}
	}
	s.needRefill.ClearAll()
}

// discardEventListTrees drops the trees of all lanes' lists. A kernel that has panicked may have left any of them half changed.
func (s *simulator) discardEventListTrees() {
	for lane, st := range s.states {
		st.Vector.DiscardTree()
		s.copyToRows(lane, treeSpan)
	}
}

// listBytes returns the memory that the vector lists of all lanes have allocated.
func (s *simulator) listBytes() (total uint64) {
	if s.namedQueue != nil {
		return s.namedQueue.Bytes()
	}
	for _, st := range s.states {
		total += st.Vector.Bytes()
	}
	return total
}

// scalarListBytes returns the size of the list that the last round in scalar mode has used.
func (s *simulator) scalarListBytes() uint64 {
	if list := s.lanes[s.scalarLane].list; list != nil {
		return list.Bytes()
	}
	return 0
}
