package main

import (
	"bytes"
	_ "embed"
	"strings"
	"text/template"

	"github.com/lockstep/lockstep/bench/zoo"
	"github.com/lockstep/lockstep/cpufeat"
)

// A page holds the measurements. The template sees its exported fields and methods.
type page struct {
	machine
	Rounds rounds

	contests   []*contest
	benchmarks benchmarks
	probes     lowest[probe]
	bounds     map[form]bound // nil without llvm-mca
}

func newPage(m machine) *page {
	p := &page{machine: m, benchmarks: benchmarks{figures: lowest[metric]{}}, probes: lowest[probe]{}}
	p.enterQueues()
	for _, loop := range innerLoops {
		loop.work.enter(p)
	}
	return p
}

// trials returns all that is timed, given the program with package bench's benchmarks.
func (p *page) trials(binary string) []trial {
	trials := []trial{p.timeCycle, p.memoryTrial()}
	for _, c := range p.contests {
		trials = append(trials, c.round)
	}
	names := []string{"Scaling", "Exponential", "Mandelbrot"}
	for _, w := range append(simulations, networks...) {
		names = append(names, w.benchmark)
	}
	for _, name := range names {
		trials = append(trials, func() error { return p.benchmarks.run(binary, name, "5ms") })
	}
	for _, m := range zoo.Models {
		trials = append(trials, p.zooTrial(binary, m))
	}
	return trials
}

// GHz returns the measured clock rate.
func (p *page) GHz() string { return number(1 / p.probes.of(cycle)) }

//go:embed page.md.tmpl
var text string

var markdown = template.Must(template.New("page").Funcs(template.FuncMap{
	"megabytes": megabytes,
	"isas":      func(isas []cpufeat.ISA) string { return strings.Join(each(isas, cpufeat.ISA.String), ", ") },
}).Parse(text))

func (p *page) render() ([]byte, error) {
	var out bytes.Buffer
	err := markdown.Execute(&out, p)
	return out.Bytes(), err
}
