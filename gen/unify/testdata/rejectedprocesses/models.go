// Package rejectedprocesses has models of processes that cannot be compiled. Each line that must get a
// message has a comment that starts with "want", and must get only one.
package rejectedprocesses

import (
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

//lockstep:unify
type NoMain struct{ process.Model } // want give it the method Main(p process.Proc)

//lockstep:unify
type MainOnValue struct{ process.Model } // want with a pointer receiver

func (MainOnValue) Main(process.Proc) {}

//lockstep:unify
type MainWithoutProc struct{ process.Model } // want give it the method Main(p process.Proc)

func (*MainWithoutProc) Main(*sim.Sim) {}

//lockstep:unify
type MainWithResult struct{ process.Model } // want give it the method Main(p process.Proc)

func (*MainWithResult) Main(process.Proc) bool { return true }

//lockstep:unify
type OwnStart struct{ process.Model } // want its own Start hides that of process.Model; rename it

func (*OwnStart) Main(process.Proc) {}
func (*OwnStart) Start(*sim.Sim)    {}

//lockstep:unify
type OwnHandle struct{ process.Model } // want its own Handle hides that of process.Model; rename it

func (*OwnHandle) Main(process.Proc)          {}
func (*OwnHandle) Handle(*sim.Sim, sim.Event) {}

//lockstep:unify
type ByPointer struct{ *process.Model } // want through a pointer; embed the value

func (*ByPointer) Main(process.Proc) {}

//lockstep:unify
type NamedField struct{ processes process.Model } // want or to embed process.Model

func (*NamedField) Main(process.Proc) {}

//lockstep:unify
type Forwarding struct{ inner process.Model }

func (m *Forwarding) Start(s *sim.Sim) { s.Schedule(0, 0, 0) }

func (m *Forwarding) Handle(s *sim.Sim, e sim.Event) {
	m.inner.Handle(s, e) // want embed process.Model in a marked model
}

//lockstep:unify
type KeptProc struct {
	process.Model
	kept process.Proc
	bell process.Signal
}

func (m *KeptProc) Main(p process.Proc) {
	m.kept = p // want pass it as an argument
}

func (m *KeptProc) Finish(*sim.Sim) {
	var p process.Proc
	p.Sleep(1)     // want outside a process; wait and start processes only in Main
	m.bell.Wait(p) // want outside a process; wait and start processes only in Main
	p.Go(m.Main)   // want outside a process; wait and start processes only in Main
}

//lockstep:unify
func Nap(p process.Proc) {
	p.Sleep(1) // want outside a process; wait and start processes only in Main
}
