package main

import (
	"math/bits"
	"regexp"
)

// An innerLoop describes a unit of work in one lane, such as drawing one variate. It says where the
// machine code is, from which llvm-mca finds the [portBound], and how the real time is measured.
type innerLoop struct {
	title      string // names the unit of work in the table
	pathPrefix string // of the assembly file within the module, without "_amd64.s"
	kernel     string // the function's symbol, without the ISA
	groups     []loopGroup
	timer      unitTimer
}

// A loopGroup is some loops of a kernel, all of which serve the same number of lanes in one
// iteration.
type loopGroup struct {
	blocks    []string // each name of a basic block selects the loop around that block
	innermost bool     // select the innermost loop within that loop instead

	// The loops contain markersPerVector instructions that match marker for each vector of
	// lanes that an iteration serves. Counting them gives the number of lanes, however the
	// code is unrolled. If marker is nil, an iteration serves one lane.
	marker           *regexp.Regexp
	markersPerVector int
}

// The markers, as the generated assembly for amd64 and for arm64 spells them.
var (
	division          = regexp.MustCompile(`VDIVPD|fdiv`)
	floatComparison   = regexp.MustCompile(`VCMPPD|fcm`)
	integerComparison = regexp.MustCompile(`VPCMPGTQ|VPCMPQ|cmgt`)
	eventKindShift    = regexp.MustCompile(`VPSRLQ \$40,|ushr\(.*, 40\)`) // extracts an event's kind from the word that packs it
	childrenShift     = regexp.MustCompile(`VPSLLQ \$4,|shl\(.*, 4\)`)    // turns a node's number into its children's offset
)

var innerLoops = []innerLoop{
	{
		title: "an exponential variate", pathPrefix: "asm/random_gen", kernel: "exponential",
		groups: []loopGroup{{
			blocks: []string{"next uniform", "logarithm: reduce the argument", "logarithm: sum the series", "logarithm: add up the terms"},
			marker: division, markersPerVector: 1,
		}},
		timer: benchmarkTimer(func(s section) float64 { return s.nsPerVariate(streamsSource) }),
	},
	{
		title: "a row of `orderedlist`", pathPrefix: "asm/list_gen", kernel: "listInsert",
		groups: []loopGroup{{blocks: []string{"slide the front's hole back"}, innermost: true, marker: floatComparison, markersPerVector: 1}},
		// A row is one position of the list, in all lanes. In so short a list, some lane's insertion
		// passes every row.
		timer: sizeDifference{queue: "orderedlist", from: 2, to: 16, units: 14},
	},
	{
		title: "a compare-and-swap of `batched`", pathPrefix: "asm/batch_gen", kernel: "batchMerge",
		// This block's loop contains each kind of compare-and-swap step that a merge has.
		groups: []loopGroup{{blocks: []string{"finish a block"}, marker: integerComparison, markersPerVector: 2}},
		// The larger size has two more levels, whose merges have 7 and 8 stages.
		timer: sizeDifference{queue: "batched", from: 64, to: 256, units: 7 + 8},
	},
	{
		title: "a level of `heap`", pathPrefix: "asm/heap_gen", kernel: "heapInsert",
		groups: []loopGroup{
			{blocks: []string{"find the earliest of eight children", "swap"}},
			{blocks: []string{"step down to that child"}, marker: childrenShift, markersPerVector: 1},
		},
		// A node has eight children, so these are full heaps of two levels and of three.
		timer: sizeDifference{queue: "heap", from: 1 + 8, to: 1 + 8 + 64, units: 1},
	},
	{
		title: "an M/M/1 event", pathPrefix: "bench/lockstep_gen", kernel: "_Model_mmc_advance_",
		groups: []loopGroup{{blocks: []string{"advance: loop"}, marker: eventKindShift, markersPerVector: 1}},
		timer:  benchmarkTimer(func(s section) float64 { return s.nsPerEvent(mm1, mm1.lanesVariant(s.isa)) }),
	},
}

// A unitTimer times an inner loop's unit of work.
type unitTimer interface {
	// plan adds the timings that nsPerUnit needs to the measurements.
	plan(*measurements)
	nsPerUnit(section) float64
}

// A benchmarkTimer takes its figure from a benchmark that runs for another table anyway.
type benchmarkTimer func(section) float64

func (benchmarkTimer) plan(*measurements) {}

func (b benchmarkTimer) nsPerUnit(s section) float64 { return b(s) }

// A sizeDifference times a unit of work as the difference between a queue's time for a hold at two sizes.
type sizeDifference struct {
	queue    string
	from, to int     // the sizes
	units    float64 // how many more units a hold does at the larger size
}

func (d sizeDifference) plan(m *measurements) {
	m.planHolds(standardSetting(d.from), d.queue, m.vectorISAs())
	m.planHolds(standardSetting(d.to), d.queue, m.vectorISAs())
}

func (d sizeDifference) nsPerUnit(s section) float64 {
	q := vectorImpl(d.queue, s.isa)
	return (s.comparison(standardSetting(d.to)).ns(q) - s.comparison(standardSetting(d.from)).ns(q)) / d.units
}

// cycles converts nanoseconds to cycles at the measured clock rate.
func (s section) cycles(ns float64) float64 { return ns / measured(s.probes, cycle) }

// HasPortBounds reports whether llvm-mca has run.
func (s section) HasPortBounds() bool { return s.portBounds != nil }

// InnerLoops tabulates the measured cycles of each inner loop beside its port bound.
func (s section) InnerLoops() *table {
	t := newTable([]string{"unit of work", "modelled CPU"}, "port bound", "measured", "measured over bound")
	for _, loop := range innerLoops {
		cycles := s.cycles(loop.timer.nsPerUnit(s))
		if bound, ok := s.portBounds[loopOnISA{loop.title, s.isa}]; ok {
			t.add(loop.title, bound.cpuModel, formatFigure(bound.cycles), formatFigure(cycles), formatFigure(cycles/bound.cycles))
		} else {
			t.add(loop.title, "", "", formatFigure(cycles))
		}
	}
	return t
}

// Largest describes largestSetting, to which the table of MemoryBounds applies.
func (section) Largest() string {
	return formatEvents(largestSetting.size) + ", " + mebibytes(largestSetting.bytes()) + " in all"
}

// MemoryBounds tabulates the holds of the largest queues beside the time that their memory
// accesses alone would take.
func (s section) MemoryBounds() *table {
	t := newTable([]string{"queue", "a hold needs at least"}, "memory bound", "measured", "measured over bound")
	addRow := func(queue, accesses string, boundNs float64) {
		ns := s.comparison(largestSetting).ns(vectorImpl(queue, s.isa))
		t.add(code(queue), accesses, formatFigure(s.cycles(boundNs)), formatFigure(s.cycles(ns)), formatFigure(ns/boundNs))
	}
	addRow("heap", "two lines at a random place: a leaf's time and its tag", 2*measured(s.probes, randomLine))
	uncachedLevels := 1
	if s.Cache > 0 {
		uncachedLevels += bits.Len(uint(largestSetting.bytes() / s.Cache))
	}
	const eventsPerLine = 4 // of 16 bytes each, in a cache line
	addRow("batched", "an event's share of two sweeps, for each level past the cache",
		float64(2*uncachedLevels)*measured(s.probes, sequentialLine)/eventsPerLine)
	return t
}
