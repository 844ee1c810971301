package runner

// A mode says which code runs a round. A replication can change modes between any two rounds.
type mode uint8

const (
	vectorMode mode = iota // the SIMD kernels, in all lanes
	scalarMode             // the kernels' pure-Go forms or the model's source, in one lane

	numModes
)

// setMode sets the mode of the next rounds.
func (s *simulator) setMode(m mode) {
	s.modeChanged = s.modeChanged || m != s.mode
	s.mode = m
}

// moveFromRows prepares a running lane for scalar mode, by copying it from the vector kernels' rows to its Go value.
func (s *simulator) moveFromRows(lane int) {
	if !s.inRows[lane] {
		return
	}
	s.copyFromRows(lane, listSpan)
	s.copyFromRows(lane, s.modelSpan)
	s.restoreStreams(lane)
	s.inRows[lane] = false
	if st := s.states[lane]; !s.onlyVectorList {
		st.Scalar = s.lanes[lane].scalarList()
		st.Scalar.TakeFrom(&st.Vector)
	}
}

// moveToRows prepares a running lane for vector mode.
func (s *simulator) moveToRows(lane int) {
	if s.inRows[lane] {
		return
	}
	if st := s.states[lane]; st.Scalar != nil {
		st.Vector.TakeFrom(st.Scalar)
		st.Scalar = nil
	}
	s.restoreStreams(lane)
	s.inRows[lane] = true
	s.copyToRows(lane, controlSpan)
	s.copyToRows(lane, listSpan)
	s.copyToRows(lane, s.modelSpan)
}

// restoreStreams closes a lane's variate buffers, which hold values drawn in advance, and gives each stream the state
// that it would have without them. Only the code that has opened a buffer (the step advance, in one mode) can
// use it, so restoreStreams must precede any other code of the model. The lane's Go value must be up to date.
func (s *simulator) restoreStreams(lane int) {
	if buffers := &s.laneRuntimes[lane].Variates; buffers.InUse() {
		s.lanes[lane].instance.RestoreStreams(buffers)
		buffers.Close()
	}
}
