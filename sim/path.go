package sim

import (
	"reflect"

	"github.com/lockstep/lockstep/internal/bank"
	"github.com/lockstep/lockstep/sim/internal/fpenv"
)

// settlePath works out which paths a run may take. Kernels give the same bits on every
// machine, so Faster may leave them only where this build's scalar Go is sure to agree.
func (e *experiment) settlePath(model reflect.Type) {
	if e.path = e.Path; e.path == Scalar || bank.Find(model, "advance") == nil {
		e.path = Scalar
		return
	}
	hazards := bank.HazardsOf(model)
	unsaturated := hazards&bank.WideConversion != 0 && !fpenv.Saturates
	if hazards&bank.FusibleSum != 0 && fpenv.Fuses() || hazards&bank.NarrowConversion != 0 || unsaturated && !fpenv.HasInvalid {
		e.path = Lanes
	}
	e.guardsConversions = unsaturated
}

// mainPath returns the path that has run the most events.
func (l *ledger) mainPath() Path {
	switch {
	case l.path != Faster:
		return l.path
	case l.lead > 0:
		return Lanes
	}
	return Scalar
}
