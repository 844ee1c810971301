package sim

import (
	"reflect"
	"unsafe"

	"github.com/lockstep/lockstep/internal/bank"
	"github.com/lockstep/lockstep/sim/internal/eventlist"
)

// A machine holds a replication in each lane, and has the steps that run them. It is all
// that knows the model's type. A replication is either in the bank's rows, for the kernels,
// or at its home, an ordinary Go value, for the scalar steps.
type machine struct {
	sims   []*Sim // of the homes
	models []reflect.Value
	model  bank.Span // of a replication
	inRows []bool    // by lane: its home may be out of date

	kernels struct{ start, advance, finish bank.Step } // nil where there is none
	bank    *bank.Bank                                 // nil until a kernel is to run
	newBank func() *bank.Bank

	scalar struct {
		start   func(lane int)
		advance func(lane, budget int)
		finish  func(lane int)
	}
}

func newMachine[M any, P Model[M]](width int, withKernels bool) *machine {
	homes := make([]replication[M], width)
	m := &machine{
		model:  bank.Span{From: unsafe.Offsetof(homes[0].model), To: unsafe.Sizeof(homes[0])},
		inRows: make([]bool, width), newBank: func() *bank.Bank { return bank.New(homes) },
	}
	for i := range homes {
		m.sims, m.models = append(m.sims, &homes[i].sim), append(m.models, reflect.ValueOf(&homes[i].model).Elem())
	}
	if typ, k := reflect.TypeFor[M](), &m.kernels; withKernels {
		k.start, k.advance, k.finish = bank.Find(typ, "start"), bank.Find(typ, "advance"), bank.Find(typ, "finish")
	}
	m.scalar.start = func(lane int) {
		if r := &homes[lane]; r.sim.scalar != nil {
			startScalar[M, P](r)
		} else {
			start[M, P](r)
		}
	}
	m.scalar.advance = func(lane, budget int) {
		if r := &homes[lane]; r.sim.scalar != nil {
			advanceScalar[M, P](r, budget)
		} else {
			advance[M, P](r, budget)
		}
	}
	m.scalar.finish = func(lane int) {
		if f, ok := finisherOf[M, P](&homes[lane].model); ok {
			s := &homes[lane].sim
			if s.vector.BeginFinish(); s.scalar != nil {
				s.scalar.Reset(int(s.control.limit))
			}
			f.Finish(s)
		}
	}
	return m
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
