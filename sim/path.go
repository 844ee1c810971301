package sim

import (
	"reflect"
	"slices"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/bank"
	"github.com/lockstep/lockstep/sim/internal/fpenv"
)

// A mode is the code that runs a round.
type mode uint8

const (
	vectorMode mode = iota // the kernels of the active ISA
	scalarMode             // the model's source
	// portableMode is the kernels in pure Go, which take the lanes one by one. It stands in
	// for scalarMode where that might give other bits.
	portableMode

	modes
)

// restrictPath works out what a run may choose from. Kernels give the same bits on every
// machine, so the default may leave them only where this build's scalar Go is sure to agree.
func (e *experiment) restrictPath(model reflect.Type) {
	if e.path = e.Path; e.path == Scalar || bank.Find(model, "advance") == nil {
		e.path = Scalar
		return
	}
	hazards := bank.HazardsOf(model)
	e.alternative, e.guardsConversions = scalarMode, hazards&bank.WideConversion != 0 && !fpenv.Saturates
	if hazards&bank.FusibleSum != 0 && fpenv.Fuses() || hazards&bank.NarrowConversion != 0 || e.guardsConversions && !fpenv.HasInvalid {
		e.alternative, e.guardsConversions = portableMode, false
	}
}

// mainPath returns the path and the ISA that have run the most events.
func (l *ledger) mainPath() (Path, string) {
	most := mode(slices.Index(l.eventsIn[:], slices.Max(l.eventsIn[:])))
	switch {
	case l.path == Scalar, most == scalarMode:
		return Scalar, ""
	case most == portableMode:
		return Lanes, cpufeat.Go.String()
	}
	return Lanes, l.isa.String()
}
