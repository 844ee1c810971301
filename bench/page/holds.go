package main

import (
	"runtime"
	"slices"
	"time"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
)

const usualWidth = 64

// A model is one setting of the hold model.
type model struct {
	size, width int
	dist        hold.Dist
}

func usual(size int) model { return model{size, usualWidth, hold.Exponential} }

// bytes returns about what a queue needs for the model's events.
func (m model) bytes() int { return 16 * m.size * m.width }

// holds returns those of each lane in a round. They are never fewer than its events, or
// the lowest of the rounds would be one that leaves out the work that a queue puts off.
func (m model) holds() int { return max(m.size, min(20_000, (1<<18)/m.width)) }

// A subject is a vector queue on an ISA, or scalar code.
type subject struct {
	queue  string
	isa    cpufeat.ISA
	scalar bool
}

func inLanes(queue string, isa cpufeat.ISA) subject { return subject{queue: queue, isa: isa} }

func asScalar(queue string) subject { return subject{queue: queue, scalar: true} }

var container, tuned = asScalar(baseline.Container.Title), asScalar(baseline.Tuned.Title)

// A contest times some vector queues and their baselines on one model.
type contest struct {
	model
	entrants []subject
	ns       lowest[subject]
}

// enter has a queue timed on a model, with each of some ISAs.
func (p *page) enter(m model, queue string, isas []cpufeat.ISA) {
	if p.contest(m) == nil {
		p.contests = append(p.contests, &contest{model: m, ns: lowest[subject]{}})
	}
	c := p.contest(m)
	for _, isa := range isas {
		if s := inLanes(queue, isa); !slices.Contains(c.entrants, s) {
			c.entrants = append(c.entrants, s)
		}
	}
}

func (p *page) contest(m model) *contest {
	if i := slices.IndexFunc(p.contests, func(c *contest) bool { return c.model == m }); i >= 0 {
		return p.contests[i]
	}
	return nil
}

func (c *contest) round() error {
	measure.Budget = 2 * time.Millisecond // enough to warm up the shortest; the rest get one go
	for i, s := range c.entrants {
		if err := cpufeat.Use(s.isa); err != nil {
			return err
		}
		runtime.GC() // or the queue before might be collected while this one is timed
		results, err := measure.Plan{
			Queues: []string{s.queue}, Sizes: []int{c.size}, Lanes: c.width, Holds: c.holds(), Dist: c.dist, Seed: 1,
			Baselines: i == 0 || isUnified(s.queue),
		}.Run()
		if err != nil {
			return err
		}
		c.ns.note(s, results[0].NsPerHold)
		for _, b := range results[0].Baselines {
			if b.IsOwn() {
				c.ns.note(asScalar(s.queue), b.Ns)
			} else {
				c.ns.note(asScalar(b.Title), b.Ns)
			}
		}
	}
	return nil
}

func (c *contest) speedup(s, rival subject) float64 { return c.ns.of(rival) / c.ns.of(s) }

// cell has a subject's time, and its speed-ups over both heaps.
func (c *contest) cell(s subject) string {
	return against(c.ns.of(s), c.ns.of(container), c.ns.of(tuned))
}
