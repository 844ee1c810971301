package main

import (
	"runtime"
	"slices"
	"time"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/system/clock"
)

// standardWidth is the number of lanes for holds and variates, except in the table by width.
const standardWidth = 64

// A holdSetting is one setting of the hold model's parameters.
type holdSetting struct {
	size, width int // the events in each lane, and the number of lanes
	dist        hold.Dist
}

// standardSetting returns the setting with the standard width and exponential increments.
func standardSetting(size int) holdSetting { return holdSetting{size, standardWidth, hold.Exponential} }

// bytes returns about how much memory a queue needs for the events of all lanes.
func (s holdSetting) bytes() int { return 16 * s.size * s.width }

// holdsPerLane returns how many holds a lane does in one timing round. A lane never does fewer holds than it has
// events, or the fastest round would be one that misses the work that a queue defers.
func (s holdSetting) holdsPerLane() int { return max(s.size, min(20_000, (1<<18)/s.width)) }

// A queueImpl is one implementation of a queue: a vector queue on an ISA, or scalar code.
type queueImpl struct {
	// name is a vector queue's name. If scalar is set, it stands for that queue's scalar form, or is
	// the title of another baseline.
	name   string
	isa    cpufeat.ISA // unused if scalar is set
	scalar bool
}

func vectorImpl(name string, isa cpufeat.ISA) queueImpl { return queueImpl{name: name, isa: isa} }

func scalarImpl(name string) queueImpl { return queueImpl{name: name, scalar: true} }

var containerHeap, tunedHeap = scalarImpl(baseline.Container.Title), scalarImpl(baseline.Tuned.Title)

// A holdComparison times some vector queues and their baselines on one setting.
type holdComparison struct {
	holdSetting
	queues    []queueImpl                  // the vector queues
	nsPerHold clock.LowestByKey[queueImpl] // of the vector queues and of the baselines
}

// planHolds arranges for the named queue to be timed on a setting, with each of isas.
func (m *measurements) planHolds(setting holdSetting, queue string, isas []cpufeat.ISA) {
	c := m.comparison(setting)
	if c == nil {
		c = &holdComparison{holdSetting: setting, nsPerHold: clock.LowestByKey[queueImpl]{}}
		m.holds = append(m.holds, c)
	}
	for _, isa := range isas {
		if q := vectorImpl(queue, isa); !slices.Contains(c.queues, q) {
			c.queues = append(c.queues, q)
		}
	}
}

// comparison returns the comparison on a setting, or nil if none is planned.
func (m *measurements) comparison(setting holdSetting) *holdComparison {
	if i := slices.IndexFunc(m.holds, func(c *holdComparison) bool { return c.holdSetting == setting }); i >= 0 {
		return m.holds[i]
	}
	return nil
}

// runRound is the comparison's [trial]: it times each queue once more. The baselines are timed along
// with the first queue, and again with each unified queue, whose own source is a further baseline.
// runRound changes the active ISA and measure.Budget, and does not restore them.
func (c *holdComparison) runRound() error {
	measure.Budget = 2 * time.Millisecond // enough to warm up the shortest timings; longer ones run once
	for i, q := range c.queues {
		if err := cpufeat.Use(q.isa); err != nil {
			return err
		}
		runtime.GC() // or the previous queue might be collected while this one is timed
		results, err := measure.Plan{
			Queues: []string{q.name}, Sizes: []int{c.size}, Lanes: c.width, Holds: c.holdsPerLane(), Dist: c.dist, Seed: 1,
			Baselines: i == 0 || isUnified(q.name),
		}.Run()
		if err != nil {
			return err
		}
		c.nsPerHold.Record(q, results[0].NsPerHold)
		for _, b := range results[0].Baselines {
			if b.IsScalarForm() {
				c.nsPerHold.Record(scalarImpl(q.name), b.Ns)
			} else {
				c.nsPerHold.Record(scalarImpl(b.Title), b.Ns)
			}
		}
	}
	return nil
}

// ns returns the nanoseconds that q takes for one hold in one lane.
func (c *holdComparison) ns(q queueImpl) float64 { return measured(c.nsPerHold, q) }

// speedup returns how many times as fast q is as other.
func (c *holdComparison) speedup(q, other queueImpl) float64 { return c.ns(other) / c.ns(q) }

// cell formats the time of q, with its speed-ups over container/heap and the tuned scalar heap.
func (c *holdComparison) cell(q queueImpl) string {
	return withSpeedups(c.ns(q), c.ns(containerHeap), c.ns(tunedHeap))
}
