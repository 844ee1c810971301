package sim

import (
	"reflect"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/bank"
	"github.com/lockstep/lockstep/sim/internal/eventlist"
)

// A machine holds a replication in each lane, and has the steps that run them. It is all
// that knows the model's type. A replication is an ordinary Go value, of which some words
// are in the bank's rows while the vector kernels run it.
type machine struct {
	sims   []*Sim
	models []reflect.Value
	slots  []bank.Lane
	model  bank.Span // of a replication
	inRows []bool    // by lane: its value may be out of date

	kernels *bank.Kernels // nil if the model's source is to run
	bank    *bank.Bank    // nil until a vector kernel is to run

	// takeModel returns a lane's model, in memory that its next replication does not overwrite.
	takeModel func(lane int) reflect.Value

	// scalar has the steps that run one lane: the kernels' pure-Go forms, or else the source.
	scalar struct {
		start   func(lane int)
		advance func(lane, budget int)
		finish  func(lane int) // nil if the model has no such method
	}
}

func newMachine[M any, P Model[M]](width int, withKernels bool) *machine {
	values := make([]replication[M], width)
	m := &machine{model: bank.Span{From: unsafe.Offsetof(values[0].model), To: unsafe.Sizeof(values[0])}, inRows: make([]bool, width)}
	for i := range values {
		m.sims, m.models = append(m.sims, &values[i].sim), append(m.models, reflect.ValueOf(&values[i].model).Elem())
		m.slots = append(m.slots, bank.Lane{Number: i, Value: unsafe.Pointer(&values[i])})
	}
	if !withKernels {
		useSource[M](m, P(&values[0].model))
		return m
	}
	m.kernels = bank.Find(reflect.TypeFor[M]())
	m.takeModel = func(lane int) reflect.Value { return reflect.ValueOf(new(values[lane].model)).Elem() }
	m.usePortable()
	return m
}

// useSource gives a machine of one lane the model's own methods as its steps.
func useSource[M any, P Model[M]](m *machine, model P) {
	s := m.sims[0]
	m.scalar.start = func(int) { model.Start(s) }
	m.scalar.advance = func(_, budget int) { advanceSource[M](model, s, budget) }
	if _, ok := finisherOf[M, P](nil); ok {
		m.scalar.finish = func(int) {
			f, _ := finisherOf[M](model)
			f.Finish(s)
		}
	}
	m.takeModel = func(int) reflect.Value { // ordinary Go may point into the model, so that must not move
		taken := m.models[0]
		model = new(M)
		m.models[0] = reflect.ValueOf(model).Elem()
		return taken
	}
}

func (m *machine) usePortable() {
	loop := new(eventLoop)
	run := func(step bank.Step, lane int) {
		slot := &m.slots[lane]
		slot.EventList, slot.EventLoop = m.sims[lane].list(), loop
		step.Portable(slot)
		slot.Settle()
	}
	m.scalar.start = func(lane int) { run(m.kernels.Start, lane) }
	m.scalar.advance = func(lane, budget int) {
		*loop = eventLoop{Sim: m.sims[lane], budget: budget}
		run(m.kernels.Advance, lane)
		loop.end()
	}
	if m.kernels.Finish.Portable != nil {
		m.scalar.finish = func(lane int) { run(m.kernels.Finish, lane) }
	}
}

// finisherOf returns a model if it has the method Finish.
func finisherOf[M any, P Model[M]](model P) (f interface{ Finish(*Sim) }, ok bool) {
	f, ok = any(model).(interface{ Finish(*Sim) })
	return f, ok
}

const listOffset = unsafe.Offsetof(Sim{}.vector)

// The spans of a replication's Sim.
var (
	controlSpan  = bank.Span{To: listOffset}
	headSpan     = bank.Span{To: listHeadSpan.To} // all that a round needs of a short list
	listSpan     = bank.Span{From: listOffset, To: listOffset + eventlist.End}
	listHeadSpan = bank.Span{From: listOffset, To: listOffset + eventlist.HeadEnd}
	refillSpan   = bank.Span{From: listOffset, To: listOffset + eventlist.RefillEnd}
	sortedSpan   = bank.Span{From: listOffset, To: postedSpan.From}
	postedSpan   = bank.Span{From: listOffset + eventlist.OverflowStart, To: treeSpan.From}
	treeSpan     = bank.Span{From: listOffset + eventlist.TreeStart, To: listSpan.To}
)

// get lets Go see what the kernels have done to a span of a lane.
func (m *machine) get(lane int, s bank.Span) {
	if m.inRows[lane] {
		m.bank.Get(lane, s)
	}
}

// put lets the kernels see what Go has done.
func (m *machine) put(lane int, s bank.Span) {
	if m.inRows[lane] {
		m.bank.Put(lane, s)
	}
}
