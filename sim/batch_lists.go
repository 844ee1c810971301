package sim

import "github.com/lockstep/lockstep/sim/internal/eventlist"

// This file has what a batch does to the event lists of its lanes between two steps.

// resetList empties a lane's list, for a replication that starts in the batch's mode.
func (b *batch) resetList(lane int) {
	s := b.sims[lane]
	hasTree := s.vector.Bytes() > 0
	if hasTree {
		b.get(lane, treeSpan)
	}
	if s.vector.Reset(b.Limit); b.queued != nil {
		b.queued.Reset(lane)
	}
	if s.scalar = nil; b.mode != scalarMode {
		wasScalar := !b.inRows[lane]
		b.inRows[lane] = true
		if b.put(lane, postedSpan); hasTree || wasScalar {
			b.put(lane, treeSpan)
		}
		return
	}
	if b.inRows[lane] = false; !b.vectorLists {
		s.scalar = b.lanes[lane].scalarList()
		s.scalar.Reset(b.Limit)
	}
}

func (l *lane) scalarList() *eventlist.Scalar {
	if l.list == nil {
		l.list = new(eventlist.Scalar)
	}
	return l.list
}

// serviceList does what a step has left undone in a vector list, whose head is up to date.
// It takes the events that the step has run, and fails the lane if the list cannot grow.
func (b *batch) serviceList(lane, events int) (ok bool) {
	s := b.sims[lane]
	if s.scalar != nil || !s.vector.Overflows() {
		return true
	}
	var err error
	if b.queued == nil {
		b.get(lane, listSpan)
		err = s.vector.Service(events)
		b.put(lane, listSpan)
	} else {
		err = b.serviceQueue(lane)
	}
	if err != nil {
		b.fail(lane, err, "", false)
	}
	return err == nil
}

func (b *batch) serviceQueue(lane int) error {
	b.get(lane, postedSpan)
	starved, err := b.queued.Service(lane)
	if starved {
		b.starved.Set(lane)
	}
	if err == nil && b.queued.Len(lane) > b.Limit {
		b.get(lane, sortedSpan)
		err = b.queued.CheckLimit(lane)
	}
	b.put(lane, listHeadSpan)
	b.put(lane, postedSpan)
	return err
}

// refill gives the lanes that have no sorted event left the next ones from the named queue.
func (b *batch) refill() {
	if !b.starved.Any() {
		return
	}
	err := b.queued.Refill(b.starved)
	for lane := range b.starved.Active() {
		if b.put(lane, refillSpan); err != nil {
			b.fail(lane, err, "", true)
		}
	}
	b.starved.ClearAll()
}

// discardTrees follows a panic of a kernel, which may have been changing any of them.
func (b *batch) discardTrees() {
	for lane, s := range b.sims {
		s.vector.Discard()
		b.put(lane, treeSpan)
	}
}

func (b *batch) listBytes() (total uint64) {
	if b.queued != nil {
		return b.queued.Bytes()
	}
	for _, s := range b.sims {
		total += s.vector.Bytes()
	}
	return total
}

// scalarListBytes returns the size of the list that the last scalar round has used.
func (b *batch) scalarListBytes() uint64 {
	if list := b.lanes[b.current].list; list != nil {
		return list.Bytes()
	}
	return 0
}
