package sim

import (
	"reflect"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bank"
)

// A mode is the code that runs a round.
type mode uint8

const (
	vectorMode mode = iota // the kernels of an ISA with vectors
	scalarMode             // one lane at a time: the kernels' pure-Go forms, or the model's source

	modes
)

// findKernels settles the path, for a model that is at an offset in its replication.
func (e *experiment) findKernels(model reflect.Type, offset uintptr) {
	if e.path = Scalar; e.Path == Scalar {
		return
	}
	if k := bank.Find(model); k != nil {
		e.path = e.Path
		for _, word := range k.Rows.Tables {
			e.unwritten = append(e.unwritten, 8*uintptr(word)-offset)
		}
	}
}

// usesVectors reports whether a batch for a path may take vectorMode.
func (e *experiment) usesVectors(path Path) bool { return path != Scalar && e.isa != cpufeat.Go }

// mainPath returns the path and the ISA that have run the most events.
func (l *ledger) mainPath() (Path, string) {
	switch {
	case l.path == Scalar:
		return Scalar, ""
	case l.eventsIn[scalarMode] > l.eventsIn[vectorMode]:
		return Lanes, cpufeat.Go.String()
	}
	return Lanes, l.isa.String()
}
