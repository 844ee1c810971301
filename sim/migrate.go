package sim

// A replication can change modes between any two rounds, since both keep the same state.

// switchTo sets the mode of the next rounds.
func (b *batch) switchTo(m mode) {
	b.wantsJobs = b.wantsJobs || m != b.mode
	b.mode = m
}

// moveFromRows copies a running lane from the rows to its Go value, for the scalar steps.
func (b *batch) moveFromRows(lane int) {
	if !b.inRows[lane] {
		return
	}
	s := b.sims[lane]
	b.get(lane, listSpan)
	b.get(lane, b.model)
	b.restoreStreams(lane)
	if b.inRows[lane] = false; !b.vectorLists {
		s.scalar = b.lanes[lane].scalarList()
		s.scalar.TakeFrom(&s.vector)
	}
}

// moveToRows readies a running lane for the vector kernels.
func (b *batch) moveToRows(lane int) {
	if b.inRows[lane] {
		return
	}
	if s := b.sims[lane]; s.scalar != nil {
		s.vector.TakeFrom(s.scalar)
		s.scalar = nil
	}
	b.restoreStreams(lane)
	b.inRows[lane] = true
	b.put(lane, controlSpan)
	b.put(lane, listSpan)
	b.put(lane, b.model)
}

// restoreStreams takes a lane's streams out of their buffers, which only one form of the
// step advance understands. The lane's model must be up to date.
func (b *batch) restoreStreams(lane int) {
	l, set := &b.lanes[lane], &b.slots[lane].Variates
	if !set.InUse() {
		return
	}
	l.finder.Restore(set, l.body[0])
	set.Close()
}
