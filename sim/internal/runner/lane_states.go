package runner

import (
	"reflect"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/modelrt"
	"github.com/lockstep/lockstep/sim/internal/compiled/eventlist"
	"github.com/lockstep/lockstep/sim/internal/compiled/state"
)

// laneStates holds a replication for each lane, and the code that runs them. It hides the model's type from the simulator.
//
// A replication is an ordinary Go value. While vector kernels run it, some of its words are in the
// bank's rows instead, where a row holds one word for all lanes. Go must then call copyFromRows before it reads a span
// (a range of a replication's bytes), and copyToRows after it writes one.
type laneStates struct {
	states       []*state.Sim
	models       []reflect.Value
	laneRuntimes []modelrt.Lane // by lane: what generated code needs besides the replication, such as its variate buffers
	modelSpan    modelrt.Span   // where the model is in a replication
	inRows       []bool         // by lane: the rows are in use, so the Go value may be out of date

	kernels *modelrt.Kernels // nil if the model's source is to run
	bank    *modelrt.Bank    // nil until the first round in vector mode

	// takeModel returns a lane's model in memory that its next replication does not overwrite. With kernels
	// that is a shallow copy, and otherwise the model itself.
	takeModel func(lane int) reflect.Value

	// scalar has the model's three entry points, or steps, for running one lane: the kernels' pure-Go forms, or else
	// the model's source.
	scalar struct {
		start   func(lane int)
		advance func(lane, budget int)
		finish  func(lane int) // nil if the model has no method Finish
	}
}

// newLaneStates returns zeroed replications. Without kernels, the width must be 1.
func newLaneStates[M any](methods Methods[M], width int, withKernels bool) *laneStates {
	values := make([]replication[M], width)
	l := &laneStates{modelSpan: modelrt.Span{From: modelOffset[M](), To: unsafe.Sizeof(values[0])}, inRows: make([]bool, width)}
	for i := range values {
		l.states = append(l.states, &values[i].sim)
		l.models = append(l.models, reflect.ValueOf(&values[i].model).Elem())
		l.laneRuntimes = append(l.laneRuntimes, modelrt.Lane{Number: i, Value: unsafe.Pointer(&values[i])})
	}
	if !withKernels {
		useSource(l, methods, &values[0].model)
		return l
	}
	l.kernels = modelrt.Find(reflect.TypeFor[M]())
	l.takeModel = func(lane int) reflect.Value { return reflect.ValueOf(new(values[lane].model)).Elem() }
	l.usePureGoForms()
	return l
}

// useSource makes the model's own methods the scalar steps of the only lane.
func useSource[M any](l *laneStates, methods Methods[M], model *M) {
	s, loop := l.states[0], new(EventLoop)
	l.scalar.start = func(int) { methods.Start(model, s) }
	l.scalar.advance = func(_, budget int) {
		*loop = EventLoop{Sim: s, budget: budget}
		methods.HandleAll(model, loop)
		loop.end()
	}
	if methods.Finish != nil {
		l.scalar.finish = func(int) { methods.Finish(model, s) }
	}
	// Ordinary Go may hold pointers into the model, so it must not move. The lane gets a new one instead.
	l.takeModel = func(int) reflect.Value {
		taken := l.models[0]
		model = new(M) // the three steps above share this variable
		l.models[0] = reflect.ValueOf(model).Elem()
		return taken
	}
}

// usePureGoForms makes the kernels' pure-Go forms the scalar steps.
func (l *laneStates) usePureGoForms() {
	loop := new(EventLoop)
	run := func(step modelrt.Step, lane int) {
		laneRuntime, s := &l.laneRuntimes[lane], l.states[lane]
		laneRuntime.EventList, laneRuntime.EventLoop = &s.Vector, loop
		if s.Scalar != nil {
			laneRuntime.EventList = s.Scalar
		}
		step.PureGo(laneRuntime)
		laneRuntime.ReleaseReplacedSlices()
	}
	l.scalar.start = func(lane int) { run(l.kernels.Start, lane) }
	l.scalar.advance = func(lane, budget int) {
		*loop = EventLoop{Sim: l.states[lane], budget: budget}
		run(l.kernels.Advance, lane)
		loop.end()
	}
	if l.kernels.Finish.PureGo != nil {
		l.scalar.finish = func(lane int) { run(l.kernels.Finish, lane) }
	}
}

// runsGeneratedCode reports whether generated code runs the replications, rather than the model's source.
func (l *laneStates) runsGeneratedCode() bool { return l.kernels != nil }

// callStart runs the model's Start in one lane.
func (l *laneStates) callStart(lane int) {
	s := l.states[lane]
	if s.Scalar != nil {
		l.scalar.start(lane)
		s.Scalar.EndEvent()
		return
	}
	s.Vector.BeginStart()
	l.scalar.start(lane)
	s.Vector.EndStart()
}

// callFinish runs the model's Finish in one lane. It first discards the events in a scalar list, which will never run.
func (l *laneStates) callFinish(lane int) {
	s := l.states[lane]
	s.Vector.BeginFinish()
	if s.Scalar != nil {
		s.Scalar.Reset(int(s.Control.Limit))
	}
	l.scalar.finish(lane)
}

const listOffset = unsafe.Offsetof(state.Sim{}.Vector)

// These spans are parts of a replication's state.Sim. Package eventlist describes the parts of its list.
var (
	controlSpan  = modelrt.Span{To: listOffset}
	headSpan     = modelrt.Span{To: listHeadSpan.To} // controlSpan and listHeadSpan together: all that Go needs after most rounds
	listSpan     = modelrt.Span{From: listOffset, To: listOffset + eventlist.End}
	listHeadSpan = modelrt.Span{From: listOffset, To: listOffset + eventlist.HeadEnd}
	refillSpan   = modelrt.Span{From: listOffset, To: listOffset + eventlist.RefillEnd}
	sortedSpan   = modelrt.Span{From: listOffset, To: overflowSpan.From}
	overflowSpan = modelrt.Span{From: listOffset + eventlist.OverflowStart, To: treeSpan.From}
	treeSpan     = modelrt.Span{From: listOffset + eventlist.TreeStart, To: listSpan.To}
)

// copyFromRows brings a span of a lane's Go value up to date with what the vector kernels have done.
func (l *laneStates) copyFromRows(lane int, s modelrt.Span) {
	if l.inRows[lane] {
		l.bank.Get(lane, s)
	}
}

// copyToRows makes what Go has written to a span of a lane visible to the vector kernels.
func (l *laneStates) copyToRows(lane int, s modelrt.Span) {
	if l.inRows[lane] {
		l.bank.Put(lane, s)
	}
}
