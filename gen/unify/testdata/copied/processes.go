package copied

import (
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
)

type ward struct {
	stays random.Stream
	beds  process.Resource
}

type Hospital struct {
	process.Model
	wards  []ward
	oxygen process.Container
	swabs  process.Store[int]
	urgent process.PriorityStore[int]
	alarm  process.Signal
	lab    process.SharedServer
}

func (h *Hospital) Main(p process.Proc) {
	for _, w := range h.wards { // want changes w.beds
		w.beds.Acquire(p)
	}
	for _, w := range h.wards { // want changes w.stays
		p.Sleep(w.stays.Exponential(1))
	}
	oxygen := h.oxygen // want the container stays as it was
	oxygen.Get(p, 1)
	swabs := h.swabs // want the store stays as it was
	swabs.Put(p, 1)
	urgent := h.urgent // want the store stays as it was
	urgent.Get(p)
	alarm := h.alarm // want the signal stays as it was
	alarm.Fire(p)
	lab := h.lab // want the server stays as it was
	lab.Serve(p, 1)
}

func (w ward) admit(p process.Proc) { // want make it a pointer, (w *ward)
	w.beds.Acquire(p)
	defer w.beds.Release(p)
}

// The remaining functions must get no warning.

func (h *Hospital) rounds(p process.Proc) (waiting int) {
	hurried := p
	hurried = hurried.Within(1).WithPriority(2)
	for i, w := range h.wards {
		waiting += w.beds.Waiting() + w.beds.InUse()
		h.wards[i].beds.Acquire(hurried)
	}
	return waiting
}
