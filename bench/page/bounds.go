package main

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/lockstep/lockstep/bench/page/internal/mca"
	"github.com/lockstep/lockstep/cpufeat"
)

// A form is an inner loop on one ISA.
type form struct {
	unit string
	isa  cpufeat.ISA
}

// A bound is the fewest cycles for a unit of work in one lane, on llvm-mca's model of a CPU.
type bound struct {
	cycles float64
	model  string
}

var vectorWidth = map[cpufeat.ISA]int{cpufeat.AVX512: 8, cpufeat.AVX2: 4, cpufeat.NEON: 2}

// boundISAs returns the vector ISAs of this machine's architecture, whether it has them or not.
func (m machine) boundISAs() []cpufeat.ISA {
	if m.has(cpufeat.NEON) {
		return []cpufeat.ISA{cpufeat.NEON}
	}
	return []cpufeat.ISA{cpufeat.AVX512, cpufeat.AVX2}
}

// findBounds asks llvm-mca about each inner loop of the clone at root.
func (p *page) findBounds(root string) error {
	p.bounds = map[form]bound{}
	for _, loop := range innerLoops {
		for _, isa := range p.boundISAs() {
			b, err := loop.bound(root, isa)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", loop.unit, isa, err)
			}
			p.bounds[form{loop.unit, isa}] = b
		}
	}
	return nil
}

func (l innerLoop) bound(root string, isa cpufeat.ISA) (bound, error) {
	passes, err := l.passes(root, isa)
	if err != nil {
		return bound{}, err
	}
	b := bound{model: mca.Model(passes[0].Loop)}
	for _, pass := range passes {
		cycles, err := pass.Cycles(b.model)
		if err != nil {
			return bound{}, err
		}
		b.cycles += cycles / float64(pass.lanes)
	}
	return b, nil
}

// A pass through a loop does that loop's share of a unit of work in so many lanes.
type pass struct {
	mca.Loop
	lanes int
}

func (l innerLoop) passes(root string, isa cpufeat.ISA) (passes []pass, _ error) {
	k, err := mca.Read(filepath.Join(root, l.stem), l.kernel, isa)
	if err != nil {
		return nil, err
	}
	for _, part := range l.parts {
		loops, err := part.loops(k)
		if err != nil {
			return nil, err
		}
		lanes, err := part.lanes(loops, isa)
		if err != nil {
			return nil, err
		}
		for _, loop := range loops {
			passes = append(passes, pass{loop, lanes})
		}
	}
	return passes, nil
}

// loops returns each loop once, as a back end may put several blocks into one.
func (p part) loops(k mca.Kernel) (loops []mca.Loop, _ error) {
	for _, block := range p.blocks {
		loop, err := k.Around(block)
		if err != nil {
			return nil, err
		}
		if p.innermost {
			loop = loop.Innermost()
		}
		if !slices.ContainsFunc(loops, loop.Is) {
			loops = append(loops, loop)
		}
	}
	return loops, nil
}

func (p part) lanes(loops []mca.Loop, isa cpufeat.ISA) (int, error) {
	if p.mark == nil {
		return 1, nil
	}
	found := 0
	for _, loop := range loops {
		found += loop.Count(p.mark)
	}
	if found == 0 || found%p.marks != 0 {
		return 0, fmt.Errorf("%d instructions around %q match %s, not %d for each vector; mend the table innerLoops", found, p.blocks, p.mark, p.marks)
	}
	return found / p.marks * vectorWidth[isa], nil
}
