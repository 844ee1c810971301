package main

import (
	"math/bits"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// A probe is an elementary action of the hardware, whose time the page measures.
type probe string

const (
	cycle          probe = "a clock cycle"
	randomLine     probe = "a change to a cache line at a random place"
	sequentialLine probe = "a change to the next cache line"
)

// timeCycle is the trial that measures the length of a clock cycle.
func (m *measurements) timeCycle() error {
	const iterations, cyclesPerIteration = 1 << 16, 16
	for range 20 {
		start := clock.Now()
		dependentOperations(1, 2, 3, iterations) // it is not inlined, so dropping the result does not remove the work
		m.probes.Record(cycle, clock.NsPerOperation(start, iterations*cyclesPerIteration))
	}
	return nil
}

// dependentOperations does sixteen operations in each iteration, each of which takes one cycle
// and waits for the one before. The operands are not constants, because some CPUs add a
// constant in no time.
//
//go:noinline
func dependentOperations(x, a, b uint64, iterations int) uint64 {
	step := func(x uint64) uint64 { return (x ^ a) + b }
	for range iterations {
		x = step(step(step(step(x))))
		x = step(step(step(step(x))))
	}
	return x
}

// memoryTrial returns the trial that times accesses to as much memory as the largest queues
// fill. No access waits for another, so the CPU overlaps as many as it can.
func (m *measurements) memoryTrial() trial {
	const golden = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio, whose multiples scatter evenly
	words := mem.Words(largestSetting.bytes() / 8)
	lines := uint64(len(words) / layout.Line)
	return func() error {
		start := clock.Now()
		for line := range lines {
			words[line*layout.Line]++
		}
		m.probes.Record(sequentialLine, clock.NsPerOperation(start, int64(lines)))

		start = clock.Now()
		for i := range lines {
			// The product's high word is less than lines. Squaring i leaves no stride for the prefetcher to find.
			line, _ := bits.Mul64(i*i*golden, lines)
			words[line*layout.Line]++
		}
		m.probes.Record(randomLine, clock.NsPerOperation(start, int64(lines)))
		return nil
	}
}
