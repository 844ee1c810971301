package main

import (
	"fmt"

	"github.com/lockstep/lockstep/bench/zoo"
	"github.com/lockstep/lockstep/cpufeat"
)

// zooWidth is the one of BenchmarkZoo's widths that the page has.
const zooWidth = 16

func zooWorkload(m zoo.Model) workload { return workload{code(m.Name), "Zoo/model=" + m.Name} }

// zooLanes returns the way that runs a model in lanes.
func zooLanes(isa cpufeat.ISA) string { return fmt.Sprintf("%s/width=%d", isa, zooWidth) }

// zooTrial times one row of the zoo's table, and none of the benchmark's other widths.
func (p *page) zooTrial(binary string, m zoo.Model) trial {
	return func() error {
		for _, way := range each(p.ISAs, zooLanes, "usual", "scalar", "default") {
			if err := p.benchmarks.run(binary, zooWorkload(m).by(way), "1x"); err != nil {
				return err
			}
		}
		return nil
	}
}

// ZooWidth returns the number of lanes in the zoo's table.
func (p *page) ZooWidth() int { return zooWidth }

// Zoo tabulates its models against their usual simulators.
func (p *page) Zoo() *table {
	lanes := func(isa cpufeat.ISA) string { return on("lanes", isa) }
	t := newTable([]string{"model", "what is hard for lanes"}, each(p.ISAs, lanes, "usual", "default", "scalar")...)
	for _, m := range zoo.Models {
		w := zooWorkload(m)
		usual := p.event(w, "usual")
		cell := func(way string) string { return against(p.event(w, way), usual) }
		t.add(each(each(p.ISAs, zooLanes, "default", "scalar"), cell, w.title, m.Hard, number(usual))...)
	}
	return t
}

func (p *page) zooLosses(t *table, isa cpufeat.ISA) {
	over := func(way string) func(zoo.Model) float64 {
		return func(m zoo.Model) float64 {
			w := zooWorkload(m)
			return p.event(w, way) / p.event(w, zooLanes(isa))
		}
	}
	named := axis[zoo.Model]{label: func(m zoo.Model) string { return code(m.Name) }}
	named.addLoss(t, on("the zoo", isa), "the usual simulator", zoo.Models, over("usual"))
	named.addLoss(t, on("the zoo", isa), "its scalar path", zoo.Models, over("scalar"))
}
