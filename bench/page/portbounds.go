package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/bench/page/internal/mca"
	"github.com/lockstep/lockstep/cpufeat"
)

// A loopOnISA identifies the machine code of an inner loop for one ISA.
type loopOnISA struct {
	title string // of the innerLoop
	isa   cpufeat.ISA
}

// A portBound is the minimum number of cycles for a unit of work in one lane, according to
// llvm-mca's model of a CPU.
type portBound struct {
	cycles   float64
	cpuModel string
}

var lanesPerVector = map[cpufeat.ISA]int{cpufeat.AVX512: 8, cpufeat.AVX2: 4, cpufeat.NEON: 2}

// kernelDirs says where the kernels' assembly files are. Those of package bench are not
// committed, and are generated into a directory that is laid out like the module.
type kernelDirs struct{ module, generated string }

// locate returns where to find a path that is relative to the module's root.
func (d kernelDirs) locate(path string) string {
	if strings.HasPrefix(path, "bench/") {
		return filepath.Join(d.generated, path)
	}
	return filepath.Join(d.module, path)
}

// findPortBounds asks llvm-mca about each inner loop, for each vector ISA of the machine.
func (m *measurements) findPortBounds(dirs kernelDirs) error {
	m.portBounds = map[loopOnISA]portBound{}
	for _, loop := range innerLoops {
		for _, isa := range m.vectorISAs() {
			bound, err := loop.portBound(dirs, isa)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", loop.title, isa, err)
			}
			m.portBounds[loopOnISA{loop.title, isa}] = bound
		}
	}
	return nil
}

// portBound adds up the cycles per lane of the machine loops that make up l's unit of work.
func (l innerLoop) portBound(dirs kernelDirs, isa cpufeat.ISA) (portBound, error) {
	loops, err := l.machineLoops(dirs, isa)
	if err != nil {
		return portBound{}, err
	}
	bound := portBound{cpuModel: mca.CPUModel(loops[0].Loop)}
	for _, loop := range loops {
		cycles, err := loop.Cycles(bound.cpuModel)
		if err != nil {
			return portBound{}, err
		}
		bound.cycles += cycles / float64(loop.lanes)
	}
	return bound, nil
}

// A machineLoop is a loop in a kernel's machine code. One iteration does the loop's share of
// a unit of work for several lanes.
type machineLoop struct {
	mca.Loop
	lanes int
}

// machineLoops returns the loops that do l's unit of work in its kernel for an ISA.
func (l innerLoop) machineLoops(dirs kernelDirs, isa cpufeat.ISA) (all []machineLoop, _ error) {
	kernel, err := mca.Read(dirs.locate(l.pathPrefix), l.kernel, isa)
	if err != nil {
		return nil, err
	}
	for _, group := range l.groups {
		loops, err := group.find(kernel)
		if err != nil {
			return nil, err
		}
		lanes, err := group.lanesPerIteration(loops, isa)
		if err != nil {
			return nil, err
		}
		for _, loop := range loops {
			all = append(all, machineLoop{loop, lanes})
		}
	}
	return all, nil
}

// find returns the group's loops in a kernel. A back end may put several of the group's
// blocks into one loop, which is then returned only once.
func (g loopGroup) find(kernel mca.Kernel) (loops []mca.Loop, _ error) {
	for _, block := range g.blocks {
		loop, err := kernel.LoopAround(block)
		if err != nil {
			return nil, err
		}
		if g.innermost {
			loop = loop.Innermost()
		}
		if !slices.ContainsFunc(loops, loop.Equal) {
			loops = append(loops, loop)
		}
	}
	return loops, nil
}

// lanesPerIteration counts the instructions in loops that match g.marker, and converts the count to lanes.
func (g loopGroup) lanesPerIteration(loops []mca.Loop, isa cpufeat.ISA) (int, error) {
	if g.marker == nil {
		return 1, nil
	}
	found := 0
	for _, loop := range loops {
		found += loop.Count(g.marker)
	}
	if found == 0 || found%g.markersPerVector != 0 {
		return 0, fmt.Errorf("%d instructions around %q match %s, not %d for each vector; update the table innerLoops",
			found, g.blocks, g.marker, g.markersPerVector)
	}
	return found / g.markersPerVector * lanesPerVector[isa], nil
}
