package sim

import (
	"reflect"
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/bank"
	"github.com/lockstep/lockstep/internal/event"
	"github.com/lockstep/lockstep/lanes"
)

// A machine holds a replication in each lane, and runs the steps on them. On the
// scalar path it has one lane, and its steps are ordinary calls.
type machine struct {
	sims   []*Sim
	models []reflect.Value

	start, advance, finish bank.Step // the last may be nil
	bank                   *bank.Bank
	inRows                 bool      // the steps see the bank's rows, and not sims and models
	model                  bank.Span // of a replication
}

func newMachine[M any, P Model[M]](path Path, width int) *machine {
	if path == Scalar {
		width = 1
	}
	homes := make([]replication[M], width)
	m := &machine{model: bank.Span{From: unsafe.Offsetof(homes[0].model), To: unsafe.Sizeof(homes[0])}}
	for i := range homes {
		m.sims, m.models = append(m.sims, &homes[i].sim), append(m.models, reflect.ValueOf(&homes[i].model).Elem())
	}
	if path == Lanes {
		typ := reflect.TypeFor[M]()
		m.start, m.advance, m.finish = bank.Find(typ, "start"), bank.Find(typ, "advance"), bank.Find(typ, "finish")
		m.bank, m.inRows = bank.New(homes), true
		return m
	}
	r := &homes[0]
	m.bank = new(bank.Bank)
	m.start = func(cpufeat.ISA, lanes.Mask, *bank.Bank) { start[M, P](r) }
	m.advance = func(_ cpufeat.ISA, _ lanes.Mask, b *bank.Bank) { advance[M, P](r, int(b.Budget)) }
	if f := finishOf[M, P](&r.model); f != nil {
		m.finish = func(cpufeat.ISA, lanes.Mask, *bank.Bank) { f(&r.sim) }
	}
	return m
}

// finishOf returns a model's method Finish, or nil.
func finishOf[M any, P Model[M]](model P) func(*Sim) {
	if f, ok := any(model).(interface{ Finish(*Sim) }); ok {
		return f.Finish
	}
	return nil
}

// head returns the span of a replication's Sim, as far as so many sorted events.
func head(events int) bank.Span {
	var s Sim
	return bank.Span{To: unsafe.Offsetof(s.front) + unsafe.Offsetof(s.front.sorted) + uintptr(events)*unsafe.Sizeof(event.Event{})}
}

// get lets Go see what the steps have done to a span of a lane.
func (m *machine) get(lane int, s bank.Span) {
	if m.inRows {
		m.bank.Get(lane, s)
	}
}

// put lets the steps see what Go has done.
func (m *machine) put(lane int, s bank.Span) {
	if m.inRows {
		m.bank.Put(lane, s)
	}
}
