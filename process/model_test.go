package process_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

type (
	noMain          struct{ process.Model }
	mainWithoutProc struct{ process.Model }
	mainWithResult  struct{ process.Model }
	mainOnValue     struct{ process.Model }
	ownStart        struct{ process.Model }
	twoSchedulers   struct {
		process.Model
		Inner noMain
	}
)

func (*mainWithoutProc) Main()                 {}
func (*mainWithResult) Main(process.Proc) bool { return true }
func (mainOnValue) Main(process.Proc)          {}
func (*ownStart) Main(process.Proc)            {}
func (*ownStart) Start(*sim.Sim)               {}
func (*twoSchedulers) Main(process.Proc)       {}

func TestAnIllFormedModelIsRejected(t *testing.T) {
	const cure = "give it the method Main(p process.Proc)"
	checkFails(t, noMain{}, cure)
	checkFails(t, mainWithoutProc{}, cure)
	checkFails(t, mainWithResult{}, cure)
	checkFails(t, mainOnValue{}, "give it a pointer receiver")
	checkFails(t, ownStart{}, "move its code to the top of Main")
	checkFails(t, twoSchedulers{}, "embed one process.Model")
}

func TestACopyOfASharedObjectIsRejected(t *testing.T) {
	for name, use := range map[string]func(workshop, process.Proc){
		"desk": func(copied workshop, p process.Proc) { copied.desk.Acquire(p) },
		"tank": func(copied workshop, p process.Proc) { copied.tank.Put(p, 1) },
		"belt": func(copied workshop, p process.Proc) { copied.belt.Put(p, 1) },
		"bell": func(copied workshop, p process.Proc) { copied.bell.Wait(p) },
		"cpu":  func(copied workshop, p process.Proc) { copied.cpu.Serve(p, 1) },
	} {
		checkFails(t, newWorkshop(func(m *workshop, p process.Proc) { use(*m, p) }), "at "+name+": this is a copy of that field")
	}
}

func TestAnAssignedCapacityIsFoundWithoutAFurtherRequest(t *testing.T) {
	checkFails(t, newWorkshop(func(m *workshop, p process.Proc) {
		m.desk.Acquire(p)
		m.desk.Capacity = 2
		m.bell.Wait(p)
	}), "the Capacity of desk has gone from 1 to 2")
}

func TestProcessesThatWaitForConditionsHaveALimit(t *testing.T) {
	model := newWorkshop(func(_ *workshop, p process.Proc) {
		for p.Sleep(1) {
			p.Go(func(p process.Proc) { p.WaitUntil(func() bool { return false }) })
		}
	})
	_, err := sim.Run(t.Context(), model, sim.Options{Replications: 1, Limit: 1 << 13})
	if want := "over 256 processes wait for a condition"; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func TestAPanicKeepsItsError(t *testing.T) {
	_, err := sim.Run(t.Context(), newWorkshop(func(*workshop, process.Proc) { panic(errBroken) }), sim.Options{})
	if !errors.Is(err, errBroken) {
		t.Errorf("got %v, want it to match %v", err, errBroken)
	}
}

func TestADeferredWaitDoesNotHideAPanic(t *testing.T) {
	model := newWorkshop(func(_ *workshop, p process.Proc) {
		defer p.Sleep(100)
		p.Sleep(1)
		panic(errBroken)
	})
	for horizon, want := range map[float64]string{10: "process Main#1: it has panicked", 200: "process Main#1: broken"} {
		_, err := sim.Run(t.Context(), model, sim.Options{Replications: 1, Horizon: horizon})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "model_test.go:") {
			t.Errorf("with the horizon %v: got %v, want an error with %q and the line", horizon, err, want)
		}
	}
}

// recovers calls f, and reports whether it has panicked.
func recovers(f func()) (panicked bool) {
	defer func() { panicked = recover() != nil }()
	f()
	return false
}

func TestAProcessGoesOnAfterItHasRecovered(t *testing.T) {
	for name, mistake := range map[string]func(*workshop, process.Proc){
		"its own panic after a wait":   func(_ *workshop, p process.Proc) { p.Sleep(0); panic(errBroken) },
		"a negative sleep":             func(_ *workshop, p process.Proc) { p.Sleep(-1) },
		"a release":                    func(m *workshop, p process.Proc) { m.desk.Release(p) },
		"its own panic in a condition": func(_ *workshop, p process.Proc) { p.WaitUntil(func() bool { panic(errBroken) }) },
		"a request for too much":       func(m *workshop, p process.Proc) { m.desk.AcquireN(p, 2) },
	} {
		t.Run(name, func(t *testing.T) {
			model := newWorkshop(func(m *workshop, p process.Proc) {
				if recovers(func() { mistake(m, p) }) {
					m.desk.Acquire(p)
					defer m.desk.Release(p)
					p.Sleep(1)
					m.done.Inc()
				}
			})
			r := simtest.Run(t, model, sim.Options{Replications: 3, Horizon: 4})
			checkMetrics(t, r, map[string]float64{"done": 1, "desk.utilization": 0.25})
		})
	}
}

func TestALaterErrorDoesNotNameTheObjectOfARecoveredOne(t *testing.T) {
	checkFails(t, newWorkshop(func(m *workshop, p process.Proc) {
		recovers(func() { m.desk.Release(p) })
		p.Sleep(1)
		panic(errBroken)
	}), "process Main#1: broken")
}
