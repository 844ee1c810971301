package main

import (
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/cpufeat"
)

// A workload is a model whose whole runs a benchmark times in several ways.
type workload struct{ title, benchmark string }

var (
	mm1         = workload{"M/M/1", "Sim/model=MM1"}
	simulations = []workload{mm1, {"M/M/10", "Sim/model=MM10"}, {"M/M/100", "Sim/model=MM100"}, {"M/M/1000", "Sim/model=MM1000"}}
	networks    = []workload{
		{"M/M/1 file", "Network/model=mm1"},
		{"contact centre", "Network/model=contact-centre"},
		{"ring of 2", "Network/model=ring2"},
		{"ring of 20", "Network/model=ring20"},
		{"ring of 200", "Network/model=ring200"},
	}
)

func (w workload) String() string { return w.title }

func (w workload) by(way string) string { return w.benchmark + "/by=" + way }

// ran reports whether a workload is run in some way. The hand-tuned simulator is for few servers.
func (p *page) ran(w workload, way string) bool {
	return slices.Contains(p.benchmarks.names, w.by(way))
}

func (p *page) event(w workload, way string) float64 {
	return p.benchmarks.figure(w.by(way), "ns/event")
}

// Simulations tabulates M/M/c against the two scalar simulators.
func (p *page) Simulations() *table {
	t := newTable([]string{""}, each(simulations, workload.String)...)
	rival := func(title, way string) {
		t.add(each(simulations, func(w workload) string {
			if !p.ran(w, way) {
				return ""
			}
			return number(p.event(w, way))
		}, title)...)
	}
	ours := func(title, way string) {
		t.add(each(simulations, func(w workload) string {
			if !p.ran(w, "tuned") {
				return against(p.event(w, way), p.event(w, "usual"))
			}
			return against(p.event(w, way), p.event(w, "usual"), p.event(w, "tuned"))
		}, title)...)
	}
	rival("the usual Go simulator", "usual")
	rival("a hand-tuned scalar one", "tuned")
	ours("`sim` by default", "default")
	ours("`sim` as scalar Go", "scalar")
	for _, isa := range p.ISAs {
		ours(on("`sim` in lanes", isa), isa.String())
	}
	for _, isa := range p.Absent() {
		t.add(on("`sim` in lanes", isa), notMeasured)
	}
	return t
}

// Scaling tabulates M/M/1 as one thing at a time changes.
func (p *page) Scaling() *table {
	keys, names := []string{"workers", "replications", "customers"}, p.benchmarks.below("Scaling")
	t := newTable(nil, append(keys, "allocations in the run", "an event")...)
	for _, name := range names {
		row := each(keys, func(key string) string { return count(numberIn(name, key)) })
		allocations, ns := p.benchmarks.figure(name, "allocs/op"), p.benchmarks.figure(name, "ns/event")
		t.add(append(row, count(int(allocations)), against(ns, p.benchmarks.figure(names[0], "ns/event")))...)
	}
	return t
}

func numberIn(name, key string) int {
	n, _ := strconv.Atoi(setting(name, key))
	return n
}

// Networks tabulates the paths of package qnet against its scalar one.
func (p *page) Networks() *table {
	t := newTable([]string{"`--path`"}, each(networks, workload.String)...)
	t.add(each(networks, func(w workload) string { return number(p.event(w, "scalar")) }, code("scalar"))...)
	row := func(title, way string) {
		t.add(each(networks, func(w workload) string { return against(p.event(w, way), p.event(w, "scalar")) }, title)...)
	}
	for _, isa := range p.ISAs {
		row(on(code("lanes"), isa), isa.String())
	}
	row("`faster`, with its trials", "faster")
	return t
}

var orders = []string{"rows", "shuffled"}

func (p *page) point(order, isa string) float64 {
	return p.benchmarks.figure("Mandelbrot/order="+order+"/isa="+isa, "ns/point")
}

// Mandelbrot tabulates a unified function against its source.
func (p *page) Mandelbrot() *table {
	t := newTable([]string{""}, orders...)
	t.add(each(orders, func(order string) string { return number(p.point(order, "scalar")) }, "the scalar source")...)
	for _, isa := range p.ISAs {
		t.add(each(orders, func(order string) string {
			return against(p.point(order, isa.String()), p.point(order, "scalar"))
		}, on("in lanes", isa))...)
	}
	return t
}

// A source of variates is one of BenchmarkExponential's.
type source struct{ title, name string }

var (
	streams     = source{"`random.Streams`", "streams"}
	laneSources = []source{streams, {"unified `Stream`", "unified"}, {"unified `Stream` in a loop", "unified_loop"}}
)

func (s source) String() string { return s.title }

func (p *page) variate(s source, isa cpufeat.ISA) float64 {
	return p.benchmarks.figure("Exponential/source="+s.name+"/width="+count(usualWidth)+"/isa="+isa.String(), "ns/variate")
}

func (p *page) scalarVariate(name string) float64 {
	return p.benchmarks.figure("Exponential/source="+name+"/width=1/isa=scalar", "ns/variate")
}

// ScalarVariate returns the time of a source that has no lanes.
func (p *page) ScalarVariate(name string) string { return number(p.scalarVariate(name)) }

// Variates tabulates the sources in lanes against math/rand/v2.
func (p *page) Variates() *table {
	t := newTable([]string{"ISA"}, each(laneSources, source.String)...)
	for _, isa := range p.ISAs {
		t.add(each(laneSources, func(s source) string { return against(p.variate(s, isa), p.scalarVariate("math_rand")) }, isa.String())...)
	}
	return t
}
