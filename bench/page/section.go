package main

import (
	"slices"

	"github.com/lockstep/lockstep/cpufeat"
)

// A section is the part of the measurements that concerns one ISA. It is the data of
// section.md.tmpl, which calls an exported method for each table. Those methods are in
// runtables.go, holdtables.go, innerloops.go, pauses.go and losses.go.
type section struct {
	*measurements
	isa cpufeat.ISA
}

// Title returns the ISA's name as the headings spell it.
func (s section) Title() string { return isaTitles[s.isa] }

// IsDefault reports whether the ISA is the machine's fastest, which a simulation uses unless it is
// told otherwise. The benchmarks that do not choose an ISA belong in that section alone.
func (s section) IsDefault() bool { return s.isa == s.ISAs[0] }

// IsDetailed reports whether the section has the tables of queues by size and by width, and that
// of the unified queues.
func (s section) IsDetailed() bool { return slices.Contains(s.detailedISAs(), s.isa) }

// IsVector reports whether the ISA has vector instructions, and so inner loops to analyse.
func (s section) IsVector() bool { return s.isa != cpufeat.Go }

// GHz returns the measured clock rate.
func (s section) GHz() string { return formatFigure(1 / measured(s.probes, cycle)) }

// Width returns the number of lanes in the tables of holds and variates.
func (section) Width() int { return standardWidth }

// ZooWidth returns the number of lanes in the zoo's table.
func (section) ZooWidth() int { return zooWidth }
