package sim

import "github.com/lockstep/lockstep/sim/internal/fpenv"

// A replication can change paths between any two rounds, since both keep the same state.

// switchTo sets the path of the next rounds.
func (b *batch) switchTo(path Path) {
	b.hungry = b.hungry || path != b.path
	b.path = path
}

// moveHome readies a running lane for the scalar steps.
func (b *batch) moveHome(lane int) {
	if !b.inRows.Has(lane) {
		return
	}
	s := b.sims[lane]
	b.get(lane, listSpan)
	b.get(lane, b.model)
	if b.inRows.Clear(lane); b.queued == nil {
		s.scalar = b.lanes[lane].scalarList()
		s.scalar.TakeFrom(&s.vector)
	}
}

// moveToRows readies a running lane for the kernels.
func (b *batch) moveToRows(lane int) {
	if b.inRows.Has(lane) {
		return
	}
	if s := b.sims[lane]; s.scalar != nil {
		s.vector.TakeFrom(s.scalar)
		s.scalar = nil
	}
	b.inRows.Set(lane)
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
// that is out of an integer's range. The replication then starts again, for the kernels.
func (b *batch) hasDiverged() bool {
	if !b.guarded || !fpenv.Invalid() {
		return false
	}
	b.diverged = true
	b.drop(b.current)
	b.fresh.Set(b.current)
	return true
}
