package main

import (
	"math/bits"
	"regexp"

	"github.com/lockstep/lockstep/cpufeat"
)

// An innerLoop is a unit of work in one lane, with the code that does it and a way to time it.
type innerLoop struct {
	unit         string
	stem, kernel string // as for mca.Read
	parts        []part
	work         work
}

// A part is some loops of a kernel that have as many lanes in a pass as each other.
type part struct {
	blocks    []string // each stands for the loop around it
	innermost bool     // or for the innermost loop within that one

	// The loops have so many instructions that match the mark for each vector's unit of work.
	// That tells the lanes in a pass, however the code is unrolled. Without a mark, a pass is one lane.
	mark  *regexp.Regexp
	marks int
}

var (
	division   = regexp.MustCompile(`VDIVPD|fdiv`)
	comparison = regexp.MustCompile(`VCMPPD|fcm`)
	integers   = regexp.MustCompile(`VPCMPGTQ|VPCMPQ|cmgt`)
	eventKind  = regexp.MustCompile(`VPSRLQ \$40,|ushr\(.*, 40\)`) // from its tag
	timesBlock = regexp.MustCompile(`VPSLLQ \$4,|shl\(.*, 4\)`)    // from a node's number to its children's place
)

var logarithm = part{
	blocks: []string{"next uniform", "logarithm: reduce the argument", "logarithm: sum the series", "logarithm: add up the terms"},
	mark:   division, marks: 1,
}

var innerLoops = []innerLoop{
	{
		unit: "an exponential variate", stem: "asm/random_gen", kernel: "exponential",
		parts: []part{logarithm},
		work:  benchmarked(func(p *page, isa cpufeat.ISA) float64 { return p.variate(streams, isa) }),
	},
	{
		unit: "a row of `orderedlist`", stem: "asm/list_gen", kernel: "listInsert",
		parts: []part{{blocks: []string{"slide the front's hole back"}, innermost: true, mark: comparison, marks: 1}},
		work:  growth{queue: "orderedlist", from: 2, to: 16, units: 14}, // so short a list is passed to its end
	},
	{
		unit: "a compare-and-swap of `batched`", stem: "asm/batch_gen", kernel: "batchMerge",
		parts: []part{{blocks: []string{"finish a block"}, mark: integers, marks: 2}}, // a step of every kind
		work:  growth{queue: "batched", from: 64, to: 256, units: 7 + 8},              // two more levels, of so many stages
	},
	{
		unit: "a level of `heap`", stem: "asm/heap_gen", kernel: "heapInsert",
		parts: []part{
			{blocks: []string{"find the earliest of eight children", "swap"}},
			{blocks: []string{"step down to that child"}, mark: timesBlock, marks: 1},
		},
		work: growth{queue: "heap", from: 1 + 8, to: 1 + 8 + 64, units: 1},
	},
	{
		unit: "an M/M/1 event", stem: "bench/lockstep_gen", kernel: "_Model_mmc_advance_",
		parts: []part{{blocks: []string{"advance: loop"}, mark: eventKind, marks: 1}},
		work:  benchmarked(func(p *page, isa cpufeat.ISA) float64 { return p.event(mm1, isa.String()) }),
	},
}

// A work is a way to time a unit of an inner loop.
type work interface {
	enter(*page)
	ns(*page, cpufeat.ISA) float64
}

// benchmarked work is timed for another table already.
type benchmarked func(*page, cpufeat.ISA) float64

func (benchmarked) enter(*page) {}

func (b benchmarked) ns(p *page, isa cpufeat.ISA) float64 { return b(p, isa) }

// A growth is work of which a hold does so many units more at one size than at another.
type growth struct {
	queue    string
	from, to int
	units    float64
}

func (g growth) enter(p *page) {
	p.enter(usual(g.from), g.queue, p.vectorISAs())
	p.enter(usual(g.to), g.queue, p.vectorISAs())
}

func (g growth) ns(p *page, isa cpufeat.ISA) float64 {
	s := inLanes(g.queue, isa)
	return (p.contest(usual(g.to)).ns.of(s) - p.contest(usual(g.from)).ns.of(s)) / g.units
}

func (p *page) cycles(ns float64) float64 { return ns / p.probes.of(cycle) }

// HasBounds reports whether llvm-mca has run.
func (p *page) HasBounds() bool { return p.bounds != nil }

// InnerLoops tabulates their cycles beside their port bounds.
func (p *page) InnerLoops() *table {
	t := newTable([]string{"in one lane", "ISA", "modelled CPU"}, "port bound", "measured", "measured over bound")
	for _, loop := range innerLoops {
		for _, isa := range p.boundISAs() {
			least, measured, over := "", notMeasured, ""
			b, bounded := p.bounds[form{loop.unit, isa}]
			if bounded {
				least = number(b.cycles)
			}
			if p.has(isa) {
				cycles := p.cycles(loop.work.ns(p, isa))
				if measured = number(cycles); bounded {
					over = number(cycles / b.cycles)
				}
			}
			t.add(loop.unit, isa.String(), b.model, least, measured, over)
		}
	}
	return t
}

// Largest describes the model of the memory bounds.
func (p *page) Largest() string {
	return events(largest.size) + ", " + megabytes(largest.bytes()) + " in all"
}

// MemoryBounds tabulates the holds of the largest queues beside what memory allows.
func (p *page) MemoryBounds() *table {
	t := newTable([]string{"a hold in one lane", "ISA", "needs at least"}, "memory bound", "measured", "measured over bound")
	row := func(queue, needs string, bound float64) {
		for _, isa := range p.vectorISAs() {
			ns := p.contest(largest).ns.of(inLanes(queue, isa))
			t.add(code(queue), isa.String(), needs, number(p.cycles(bound)), number(p.cycles(ns)), number(ns/bound))
		}
	}
	row("heap", "two lines at a random place: a leaf's time and its tag", 2*p.probes.of(scatteredLine))
	levels := 1
	if p.Cache > 0 {
		levels += bits.Len(uint(largest.bytes() / p.Cache))
	}
	row("batched", "an event's share of two sweeps, for each level past the cache", float64(2*levels)*p.probes.of(streamedLine)/4)
	return t
}
