package models

import (
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// Unfinished has processes that still wait in a line when the replication ends. As ordinary Go their deferred calls then run, and
// must neither join that line a second time nor loop for ever.
//
//lockstep:unify
type Unfinished struct {
	process.Model
	bell  process.Signal
	desk  process.Resource
	gaps  random.Stream
	rings sim.Counter
}

func (m *Unfinished) Main(p process.Proc) {
	for i := range 6 {
		process.GoWith(p, m.listen, float64(i%3))
		p.Sleep(m.gaps.Exponential(1))
	}
	m.bell.FireOne(p)
	p.Go(m.occupy)
}

func (m *Unfinished) listen(p process.Proc, priority float64) {
	defer m.bell.Wait(p.WithPriority(priority + 1))
	defer m.bell.Wait(p.WithPriority(priority))
	m.bell.Wait(p)
	m.rings.Inc()
}

func (m *Unfinished) occupy(p process.Proc) {
	defer func() {
		for m.desk.Held(p) > 0 {
			m.desk.Release(p)
		}
	}()
	m.desk.Acquire(p)
	m.bell.Wait(p)
}

// LongFrame has a loop that can go round without waiting, before a wait that saves more variables than a kernel keeps in registers.
//
//lockstep:unify
type LongFrame struct {
	process.Model
	turn   int
	choice random.Stream
	total  sim.Counter
}

func (m *LongFrame) Main(p process.Proc) {
	for m.turn = 0; m.turn < 40; m.turn++ {
		process.GoWith(p, m.visit, int(m.choice.Uint64()&255))
		p.Sleep(1)
	}
}

func (m *LongFrame) visit(p process.Proc, x int) {
	a, b, c, d, e, f, g, h, i := x*3, x*5, x*7, x^9, x>>1, x&12, x|3, x*x, x+m.turn
	for round := range x & 3 {
		p.WaitUntil(func() bool { return (m.turn+round)&x&1 == 0 })
	}
	p.Sleep(float64(x & 3))
	m.total.Add(float64(a + b*c + d*e + f*g + h*i))
}
