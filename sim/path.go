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
	// portableMode is the kernels in pure Go, which take the lanes one by one. It stands in
	// for scalarMode where that might give other bits.
	portableMode
	scalarMode // the model's source

	modes
)

// restrictPath works out what a run may choose from. Kernels give the same bits on every
// machine, so the default may leave them only where this build's scalar Go is sure to agree.
func (e *experiment) restrictPath(model reflect.Type) {
	if e.path = e.Path; e.path == Scalar || bank.Find(model, "advance") == nil {
		e.path = Scalar
		return
	}
	start, advance, finish := bank.HazardsOf(model, "start"), bank.HazardsOf(model, "advance"), bank.HazardsOf(model, "finish")
	needsCheck := func(h bank.Hazards) bool { return h&bank.WideConversion != 0 && !fpenv.Saturates }
	all := start | advance | finish
	if all&bank.FusibleSum != 0 && fpenv.Fuses() || all&bank.NarrowConversion != 0 || needsCheck(all) && !fpenv.HasInvalid {
		e.alternative = portableMode
	} else {
		e.alternative, e.checkedSteps = scalarMode, stepSet{needsCheck(start), needsCheck(advance), needsCheck(finish)}
	}
}

type stepSet struct{ start, advance, finish bool }

// mainPath returns the path and the ISA that have run the most events. The kernels win a tie,
// since they may have repeated what the source ran.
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
