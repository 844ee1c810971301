package sim

import "github.com/lockstep/lockstep/sim/internal/fpenv"

// A replication can change paths between any two rounds, since both keep the same state.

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
	if b.inRows[lane] = false; b.queued == nil {
		s.scalar = b.lanes[lane].scalarList()
		s.scalar.TakeFrom(&s.vector)
	}
}

// moveToRows readies a running lane for the kernels.
func (b *batch) moveToRows(lane int) {
	if b.inRows[lane] {
		return
	}
	if s := b.sims[lane]; s.scalar != nil {
		s.vector.TakeFrom(s.scalar)
		s.scalar = nil
	}
	b.inRows[lane] = true
	b.put(lane, controlSpan)
	b.put(lane, listSpan)
	b.put(lane, b.model)
}

// checkConversions comes before a scalar step, and says whether that may convert a float to an integer.
func (b *batch) checkConversions(check bool) {
	if b.checksConversions = check; check {
		fpenv.ClearInvalid()
	}
}

// restartIfInvalid comes after a scalar step. If that may have converted a float that is out of
// the integer's range, it calls restartInKernels and reports true.
func (b *batch) restartIfInvalid() bool {
	if !b.checksConversions || !fpenv.Invalid() {
		return false
	}
	b.restartInKernels()
	return true
}

// restartInKernels starts the current replication again, and ends the use of scalarMode.
func (b *batch) restartInKernels() {
	b.needsKernels = true
	b.drop(b.current)
	b.fresh.Set(b.current)
}
