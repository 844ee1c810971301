package process_test

import (
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

// In each case one wait fails, which counts in the length of the line but not in the mean wait.
func TestMetricsWorkedByHand(t *testing.T) {
	for name, c := range map[string]struct {
		main  func(*workshop, process.Proc)
		exact map[string]float64
	}{
		"container": {
			func(m *workshop, p process.Proc) {
				m.tank.Capacity = 10
				p.Go(func(p process.Proc) {
					m.tank.Get(p, 4)           // from 0 to 2, and leaves 2
					m.tank.Put(p.Within(1), 9) // fails at 3
					m.tank.Put(p, 10)          // from 3 to 6
				})
				p.Sleep(2)
				m.tank.Put(p, 6)
				p.Sleep(4)
				m.tank.Get(p, 2)
			},
			map[string]float64{"tank.level": 3.5, "tank.get.queue": 0.25, "tank.get.wait": 1, "tank.put.queue": 0.5, "tank.put.wait": 1.5},
		},
		"signal": {
			func(m *workshop, p process.Proc) {
				p.Go(func(p process.Proc) { m.bell.Wait(p) })
				m.bell.Wait(p.Within(1))
				p.Sleep(2)
				m.bell.Fire(p)
			},
			map[string]float64{"bell.queue": 0.5, "bell.wait": 3},
		},
		"shared server": {
			func(m *workshop, p process.Proc) {
				p.Go(func(p process.Proc) { m.cpu.Serve(p, 3) }) // has 2 left at time 2
				m.cpu.Serve(p.Within(2), 5)
				m.done.Add(p.Remaining())
			},
			map[string]float64{"cpu.utilization": 0.5, "cpu.jobs": 0.75, "cpu.stay": 4, "done": 4},
		},
	} {
		t.Run(name, func(t *testing.T) {
			checkMetrics(t, simtest.Run(t, newWorkshop(c.main), sim.Options{Replications: 2, Horizon: 8}), c.exact)
		})
	}
}
