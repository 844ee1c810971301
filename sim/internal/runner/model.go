package runner

import (
	"reflect"

	"github.com/lockstep/lockstep/sim/internal/compiled/state"
	"github.com/lockstep/lockstep/sim/internal/modelinfo"
)

// Methods call the source of a model M. Package sim supplies them, since
// the model's own methods take sim's types, which this package cannot import.
type Methods[M any] struct {
	Start func(model *M, s *state.Sim)
	// HandleAll calls Handle for each event that the loop gives.
	HandleAll func(model *M, loop *EventLoop)
	Finish    func(model *M, s *state.Sim) // nil if the model has no such method
	Report    modelinfo.ReportFunc         // nil if the model has no such method
}

// A NamedModel is one scenario.
type NamedModel[M any] struct {
	Name  string
	Model M
}

// A replication is all the state of one run of a model. It has the layout of package sim's
// type of the same name, for which the kernels are compiled.
type replication[M any] struct {
	sim   state.Sim
	model M
}

// modelOffset returns the offset of the model in a replication.
func modelOffset[M any]() uintptr { return reflect.TypeFor[replication[M]]().Field(1).Offset }
