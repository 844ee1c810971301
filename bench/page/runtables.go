package main

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/bench/zoo"
	"github.com/lockstep/lockstep/cpufeat"
)

// A workload is a model whose whole runs a benchmark of package bench times. The benchmark
// has a sub-benchmark "by=VARIANT" for each variant, that is, for each way to run the model:
// "usual" and "tuned" for the baselines in plain Go, and "scalar", "default", "faster" or an ISA for Lockstep.
type workload struct {
	title, benchmark string
	width            int // the "/width=" in the names of its variants in lanes, or 0 if they have none
}

// zooWidth is the one width of BenchmarkZoo that the page shows.
const zooWidth = 16

var (
	mm1       = workload{title: "M/M/1", benchmark: "Sim/model=MM1"}
	mmcQueues = []workload{
		mm1,
		{title: "M/M/10", benchmark: "Sim/model=MM10"},
		{title: "M/M/100", benchmark: "Sim/model=MM100"},
		{title: "M/M/1000", benchmark: "Sim/model=MM1000"},
	}
	networks = []workload{
		{title: "M/M/1 file", benchmark: "Network/model=mm1"},
		{title: "contact centre", benchmark: "Network/model=contact-centre"},
		{title: "ring of 2", benchmark: "Network/model=ring2"},
		{title: "ring of 20", benchmark: "Network/model=ring20"},
		{title: "ring of 200", benchmark: "Network/model=ring200"},
	}
)

func zooWorkloads() (workloads []workload) {
	for _, model := range zoo.Models {
		workloads = append(workloads, workload{code(model.Name), "Zoo/model=" + model.Name, zooWidth})
	}
	return workloads
}

func (w workload) String() string { return w.title }

func (w workload) benchmarkName(variant string) string { return w.benchmark + "/by=" + variant }

// lanesVariant returns the variant that runs the model in lanes on an ISA.
func (w workload) lanesVariant(isa cpufeat.ISA) string {
	if w.width == 0 {
		return isa.String()
	}
	return fmt.Sprintf("%s/width=%d", isa, w.width)
}

// hasTuned reports whether w has a hand-tuned simulator. Only M/M/c with few servers does.
func (s section) hasTuned(w workload) bool {
	return slices.Contains(s.benchmarks.names, w.benchmarkName("tuned"))
}

func (s section) nsPerEvent(w workload, variant string) float64 {
	return s.benchmarks.figure(w.benchmarkName(variant), "ns/event")
}

// Zoo tabulates the zoo's models against their usual simulators.
func (s section) Zoo() *table {
	return s.workloadTable(zooWorkloads(), []string{"usual"}, "scalar", "lanes", "default")
}

// Simulations tabulates M/M/c against the usual and the hand-tuned simulator.
func (s section) Simulations() *table {
	return s.workloadTable(mmcQueues, []string{"usual", "tuned"}, "scalar", "lanes", "default")
}

// Networks tabulates the networks of package qnet, in lanes and on the path sim.Faster, against
// the scalar path.
func (s section) Networks() *table {
	return s.workloadTable(networks, []string{"scalar"}, "lanes", "faster")
}

// workloadTable returns a table with a row for each workload. The columns are the baselines
// and then the compared variants, where "lanes" stands for the section's ISA. The last
// compared variant must be the one that picks its own path: it runs on the machine's fastest
// ISA, so the other ISAs' sections leave it out.
func (s section) workloadTable(workloads []workload, baselines []string, compared ...string) *table {
	if !s.IsDefault() {
		compared = compared[:len(compared)-1]
	}
	t := newTable([]string{"model"}, slices.Concat(baselines, compared)...)
	for _, w := range workloads {
		row := []string{w.title}
		var baselineNs []float64
		for _, variant := range baselines {
			if variant == "tuned" && !s.hasTuned(w) {
				row = append(row, "")
				continue
			}
			ns := s.nsPerEvent(w, variant)
			row, baselineNs = append(row, formatFigure(ns)), append(baselineNs, ns)
		}
		for _, variant := range compared {
			if variant == "lanes" {
				variant = w.lanesVariant(s.isa)
			}
			row = append(row, withSpeedups(s.nsPerEvent(w, variant), baselineNs...))
		}
		t.add(row...)
	}
	return t
}

// Scaling tabulates M/M/1 as one setting at a time changes. The speed-ups are over the first row.
func (s section) Scaling() *table {
	keys, names := []string{"workers", "replications", "customers"}, s.benchmarks.subBenchmarks("Scaling")
	t := newTable(nil, append(keys, "allocations in the run", "an event")...)
	for _, name := range names {
		row := mapToStrings(keys, func(key string) string { return formatInt(intParameter(name, key)) })
		allocations, ns := s.benchmarks.figure(name, "allocs/op"), s.benchmarks.figure(name, "ns/event")
		t.add(append(row, formatInt(int(allocations)), withSpeedups(ns, s.benchmarks.figure(names[0], "ns/event")))...)
	}
	return t
}

// pointOrders are the orders in which BenchmarkMandelbrot gives its points to the lanes.
var pointOrders = []string{"rows", "shuffled"}

// nsPerPoint returns a time of BenchmarkMandelbrot. isa is an ISA's name, or "scalar".
func (s section) nsPerPoint(order, isa string) float64 {
	return s.benchmarks.figure("Mandelbrot/order="+order+"/isa="+isa, "ns/point")
}

// Mandelbrot tabulates a unified function against its source.
func (s section) Mandelbrot() *table {
	t := newTable([]string{"order"}, "scalar", "lanes")
	for _, order := range pointOrders {
		scalar := s.nsPerPoint(order, "scalar")
		t.add(order, formatFigure(scalar), withSpeedups(s.nsPerPoint(order, s.isa.String()), scalar))
	}
	return t
}

// A variateSource is one of the ways in which BenchmarkExponential draws variates in lanes.
type variateSource struct{ title, name string }

var (
	streamsSource  = variateSource{"`random.Streams`", "streams"}
	variateSources = []variateSource{streamsSource, {"unified `Stream`", "unified"}, {"unified `Stream` in a loop", "unified_loop"}}
)

func (v variateSource) String() string { return v.title }

func (s section) nsPerVariate(source variateSource) float64 {
	return s.benchmarks.figure(fmt.Sprintf("Exponential/source=%s/width=%d/isa=%s", source.name, standardWidth, s.isa), "ns/variate")
}

// nsPerScalarVariate returns the time of a source without lanes: "math_rand" or "stream".
func (s section) nsPerScalarVariate(source string) float64 {
	return s.benchmarks.figure("Exponential/source="+source+"/width=1/isa=scalar", "ns/variate")
}

// ScalarVariate formats the time of a source without lanes.
func (s section) ScalarVariate(source string) string {
	return formatFigure(s.nsPerScalarVariate(source))
}

// Variates tabulates the sources in lanes against math/rand/v2.
func (s section) Variates() *table {
	t := newTable(nil, mapToStrings(variateSources, variateSource.String)...)
	t.add(mapToStrings(variateSources, func(source variateSource) string {
		return withSpeedups(s.nsPerVariate(source), s.nsPerScalarVariate("math_rand"))
	})...)
	return t
}
