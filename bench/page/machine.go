package main

import (
	"cmp"
	"fmt"
	"math/bits"
	"runtime"
	"slices"

	"github.com/klauspost/cpuid/v2"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/internal/system/mem"
)

type machine struct {
	CPU, Go string
	Cores   int
	Cache   int           // bytes in the last level, or 0 if the CPU does not say
	ISAs    []cpufeat.ISA // the fastest first
}

func thisMachine() machine {
	c := cpuid.CPU
	name := cmp.Or(c.BrandName, "an unnamed CPU")
	if c.Family > 0 { // a virtual machine's brand name may leave out the generation
		name += fmt.Sprintf(" (family %d, model %d)", c.Family, c.Model)
	}
	if c.VM() {
		name += " in a virtual machine"
	}
	return machine{
		CPU: name, Go: runtime.Version() + " on " + runtime.GOOS + "/" + runtime.GOARCH,
		Cores: runtime.GOMAXPROCS(0), Cache: max(0, c.Cache.L2, c.Cache.L3), ISAs: cpufeat.Available(),
	}
}

// Absent returns the ISAs that cannot run here.
func (m machine) Absent() []cpufeat.ISA {
	return slices.DeleteFunc(cpufeat.All(), m.has)
}

func (m machine) has(isa cpufeat.ISA) bool { return slices.Contains(m.ISAs, isa) }

// vectorISAs leaves out pure Go, unless there is nothing else.
func (m machine) vectorISAs() []cpufeat.ISA { return m.ISAs[:max(1, len(m.ISAs)-1)] }

// A probe is something that the hardware does, whose time in nanoseconds is measured.
type probe string

const (
	cycle         probe = "a cycle"
	scatteredLine probe = "a change to a cache line at a random place"
	streamedLine  probe = "a change to the next cache line"
)

func (p *page) timeCycle() error {
	const passes, cyclesInPass = 1 << 16, 16
	for range 20 {
		start := clock.Now()
		chain(1, 2, 3, passes)
		p.probes.note(cycle, float64(clock.Since(start))/(passes*cyclesInPass))
	}
	return nil
}

// chain has sixteen operations in a pass, each of which takes a cycle and waits for the one
// before. Its operands are not constants, whose addition some CPUs do in no time.
//
//go:noinline
func chain(x, a, b uint64, passes int) uint64 {
	step := func(x uint64) uint64 { return (x ^ a) + b }
	for range passes {
		x = step(step(step(step(x))))
		x = step(step(step(step(x))))
	}
	return x
}

// memoryTrial times the memory that the largest queues would fill. No access waits for
// another, so the CPU overlaps as many as it can.
func (p *page) memoryTrial() trial {
	const golden = 0x9e3779b97f4a7c15 // its multiples scatter evenly
	words := mem.Words(largest.bytes() / 8)
	lines := uint64(len(words) / layout.Line)
	return func() error {
		start := clock.Now()
		for line := range lines {
			words[line*layout.Line]++
		}
		p.probes.note(streamedLine, float64(clock.Since(start))/float64(lines))

		start = clock.Now()
		for i := range lines {
			line, _ := bits.Mul64(i*i*golden, lines) // the square leaves no stride to prefetch by
			words[line*layout.Line]++
		}
		p.probes.note(scatteredLine, float64(clock.Since(start))/float64(lines))
		return nil
	}
}
