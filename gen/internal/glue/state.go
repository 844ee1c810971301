package glue

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/frontend"
)

// stateSource is the format of the generated type that holds one receiver for each lane. Its operands
// are the type's name, the receiver's name, the constructor's name, an rt.Slice for each slice in rows,
// and the rt.Layout.
const stateSource = `
// %[1]s holds one %[2]s in each lane. A copy of it refers to the same lanes.
// It is not safe for concurrent use.
type %[1]s struct{ _state *_rt.State[%[2]s] }

// %[3]s returns the zero %[2]s in each of 1 to 65,536 lanes. It panics
// on another width, or if LOCKSTEP_ISA names an ISA that cannot run.
func %[3]s(width int) *%[1]s {
	return &%[1]s{_rt.NewState[%[2]s](&_program, "%[1]s", width%[4]s).KeepInRows(%[5]s)}
}

// Lanes returns the width.
func (self *%[1]s) Lanes() int { return self._state.Lanes() }

// Lane returns a copy of a lane's value, including copies of its slices.
func (self *%[1]s) Lane(lane int) %[2]s { return self._state.Get(lane) }

// SetLane gives a lane a copy of a value and of its slices. It panics if the
// slices overlap, or if the value points into them.
func (self *%[1]s) SetLane(lane int, value %[2]s) { self._state.Set(lane, value) }

// WithLane lets f read and change a lane's value. The lane takes ownership of any slice
// that f stores in the value. f must not retain a pointer or slice that it is given.
func (self *%[1]s) WithLane(lane int, f func(*%[2]s)) { self._state.With(lane, f) }
`

// stateType returns the declarations of the type that holds one receiver for each lane.
func (w *writer) stateType(receiver *types.Named) string {
	var sliceArgs strings.Builder
	methods := slices.DeleteFunc(slices.Clone(w.Kernels), func(k *frontend.Kernel) bool { return receiverOf(k) != receiver })
	for _, row := range w.rowSlices(receiver) {
		sliceArgs.WriteString(", " + describeSlice(row.Offset, row.ElementSize))
	}
	return fmt.Sprintf(stateSource, stateName(receiver), receiver.Obj().Name(), constructorName(receiver), &sliceArgs, describeRows(methods, nil))
}

// rowSlices returns the slices that receiver keeps in rows, with the lanes' copies of each word side by
// side. They are the same for all its methods.
func (w *writer) rowSlices(receiver *types.Named) []frontend.RowSlice {
	return w.Kernels[slices.IndexFunc(w.Kernels, func(k *frontend.Kernel) bool { return receiverOf(k) == receiver })].RowSlices
}
