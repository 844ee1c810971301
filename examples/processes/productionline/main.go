// Productionline simulates three machines in a row, with bounded buffers between them. A breakdown preempts
// a machine's work until the one repairer has mended it. The program compares three sizes of buffer.
// It runs as ordinary Go until go generate has written its kernels.
package main

//go:generate go tool unify

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

const stages = 3

// Factory is the model. Times are in minutes. The first stage always has material, and the last always has room.
//
//lockstep:unify
type Factory struct {
	process.Model
	Work         [stages]float64                    // the time that a part takes at each stage
	Life, Repair float64                            // the mean time to a breakdown, busy or not, and of a repair
	Buffers      [stages - 1]process.Store[float64] `sim:"buffers"` // a part is the time at which it was begun

	machines       [stages]process.Resource `sim:"-"`
	repairer       process.Resource
	lives, repairs [stages]random.Stream
	down           sim.Level
	parts          sim.Counter `sim:",rate"`
	leadTime       sim.Tally
}

// Main starts two processes for each stage.
func (f *Factory) Main(p process.Proc) {
	f.repairer.Capacity = 1
	for stage := range stages {
		f.machines[stage].Capacity, f.machines[stage].Preemptive = 1, true
		process.GoWith(p, f.produce, stage)
		process.GoWith(p, f.breakDown, stage)
	}
}

func (f *Factory) produce(p process.Proc, stage int) {
	for {
		begun := p.Now()
		if stage > 0 {
			begun, _ = f.Buffers[stage-1].Get(p)
		}
		for left := f.Work[stage]; left > 0; left = p.Remaining() { // after a breakdown, the work resumes
			f.machines[stage].Acquire(p)
			p.Sleep(left)
			f.machines[stage].Release(p)
		}
		if stage < stages-1 {
			f.Buffers[stage].Put(p, begun) // a full buffer blocks the stage
		} else {
			f.parts.Inc()
			f.leadTime.Add(p.Now() - begun)
		}
	}
}

func (f *Factory) breakDown(p process.Proc, stage int) {
	for {
		p.Sleep(f.lives[stage].Exponential(f.Life))
		f.machines[stage].Acquire(p.WithPriority(1))
		f.down.Add(p.Sim(), 1)
		f.repairer.Acquire(p)
		p.Sleep(f.repairs[stage].Exponential(f.Repair))
		f.repairer.Release(p)
		f.down.Add(p.Sim(), -1)
		f.machines[stage].Release(p)
	}
}

func (f *Factory) setBuffers(size int) {
	for i := range f.Buffers {
		f.Buffers[i].Capacity = size
	}
}

var factory = Factory{Work: [stages]float64{0.9, 1, 0.8}, Life: 100, Repair: 10}

func main() {
	scenarios := sim.Sweep(factory, sim.Vary("buffer", (*Factory).setBuffers, 1, 5, 25))
	results, err := sim.Compare(context.Background(), scenarios, sim.Options{Warmup: 500, Horizon: 5000, Replications: 32})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(results)
}
