package process_test

import (
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

// runPreemptive runs one replication of a workshop whose desk is preemptive.
func runPreemptive(t *testing.T, capacity int, main func(*workshop, process.Proc)) *sim.Result {
	t.Helper()
	model := newWorkshop(main)
	model.desk = process.Resource{Capacity: capacity, Preemptive: true}
	r := simtest.Run(t, model, sim.Options{Replications: 1})
	if len(r.Warnings) > 0 {
		t.Errorf("got the warnings %q", r.Warnings)
	}
	return r
}

// urgent uses the desk for a time, with a higher priority than the usual one.
func (m *workshop) urgent(p process.Proc, duration float64) {
	m.desk.Acquire(p.WithPriority(1))
	defer m.desk.Release(p)
	if duration > 0 {
		p.Sleep(duration)
	}
}

func TestAfterACutInCapacityARequestPreemptsOnlyWhatItNeeds(t *testing.T) {
	r := runPreemptive(t, 4, func(m *workshop, p process.Proc) {
		for range 4 {
			p.Go(func(p process.Proc) {
				m.desk.Acquire(p)
				defer m.desk.Release(p)
				if p.Sleep(10) {
					m.done.Inc()
				}
			})
		}
		p.Sleep(2)
		m.desk.SetCapacity(p, 1)
		m.urgent(p, 8)
	})
	checkMetrics(t, r, map[string]float64{"done": 3, "desk.utilization": 1, "desk.wait": 0})
}

func TestNobodyPreemptsAtAResourceWithoutCapacity(t *testing.T) {
	r := runPreemptive(t, 1, func(m *workshop, p process.Proc) {
		m.desk.Acquire(p)
		defer m.desk.Release(p)
		m.desk.SetCapacity(p, 0)
		p.Go(func(p process.Proc) { m.desk.Acquire(p.WithPriority(1).Within(1)) })
		if p.Sleep(2) {
			m.done.Inc()
		}
	})
	checkMetrics(t, r, map[string]float64{"done": 1})
}

func TestAVictimThatHasAcquiredAgainIsNotInterrupted(t *testing.T) {
	r := runPreemptive(t, 1, func(m *workshop, p process.Proc) {
		m.desk.Acquire(p)
		p.Go(func(p process.Proc) {
			m.bell.Fire(p) // so Main is ready, and not waiting, when it loses the desk
			m.urgent(p, 0)
		})
		m.bell.Wait(p)
		if m.desk.Held(p) == 0 && m.desk.Acquire(p) && p.Sleep(1) {
			m.done.Inc()
		}
		m.desk.Release(p)
	})
	checkMetrics(t, r, map[string]float64{"done": 1})
}

func TestEachLevelOfARetryMayDeferItsRelease(t *testing.T) {
	var work func(m *workshop, p process.Proc, left float64)
	work = func(m *workshop, p process.Proc, left float64) {
		m.desk.Acquire(p)
		defer m.desk.Release(p)
		if !p.Sleep(left) {
			work(m, p, p.Remaining())
		}
	}
	r := runPreemptive(t, 1, func(m *workshop, p process.Proc) {
		p.Go(func(p process.Proc) {
			for range 2 {
				p.Sleep(1)
				m.urgent(p, 2)
			}
		})
		work(m, p, 5)
		m.done.Add(p.Now())
	})
	checkMetrics(t, r, map[string]float64{"done": 5 + 2*2})
}

func TestPreemptiveMayChangeWhileUnitsAreHeld(t *testing.T) {
	r := runPreemptive(t, 2, func(m *workshop, p process.Proc) {
		for _, preemptive := range []bool{false, true} {
			m.desk.AcquireN(p, 2)
			m.desk.Preemptive = preemptive
			m.desk.ReleaseN(p, 2)
			m.done.Inc()
		}
	})
	checkMetrics(t, r, map[string]float64{"done": 2})
}
