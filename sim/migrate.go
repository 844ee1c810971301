package sim

import "github.com/lockstep/lockstep/sim/internal/fpenv"

// A replication can change paths between any two rounds, since both keep the same state.

// switchTo sets the mode of the next rounds.
func (b *batch) switchTo(m mode) {
	b.wantsJobs = b.wantsJobs || m != b.mode
	b.mode = m
}

// moveHome copies a running lane from the rows to its Go value, for the scalar steps.
func (b *batch) moveHome(lane int) {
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

// clearGuard comes before scalar steps.
func (b *batch) clearGuard() {
	if b.guarded {
		fpenv.ClearInvalid()
	}
}

// hasDiverged reports whether the scalar steps since clearGuard may have converted a float
// that is out of an integer's range. If so, it calls leaveToKernels.
func (b *batch) hasDiverged() bool {
	if !b.guarded || !fpenv.Invalid() {
		return false
	}
	b.leaveToKernels()
	return true
}

// leaveToKernels starts the current replication again, and ends the use of scalarMode.
func (b *batch) leaveToKernels() {
	b.diverged = true
	b.drop(b.current)
	b.fresh.Set(b.current)
}
