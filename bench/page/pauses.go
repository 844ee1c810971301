package main

import (
	"fmt"
	"strings"
)

// pauseLimitMs is the aim: no garbage collection should stop the world for longer.
const pauseLimitMs = 5

// Pauses tabulates the garbage collector's pauses under each load of BenchmarkPause.
func (s section) Pauses() *table {
	t := newTable([]string{"load"}, "pauses", "median, ms", "longest, ms")
	for _, name := range s.benchmarks.subBenchmarks("Pause") {
		figure := func(unit string) float64 { return s.benchmarks.figure(name, unit) }
		t.add(code(parameter(name, "load")), formatInt(int(figure("pauses"))), formatFigure(figure("median-ms")), formatFigure(figure("longest-ms")))
	}
	return t
}

// PauseVerdict returns a sentence that says which loads, if any, have exceeded pauseLimitMs.
func (s section) PauseVerdict() string {
	if s.Cores == 1 {
		return "With one core, no load runs while the world is being stopped, so these figures say little."
	}
	var exceeded []string
	for _, name := range s.benchmarks.subBenchmarks("Pause") {
		if s.benchmarks.figure(name, "longest-ms") > pauseLimitMs {
			exceeded = append(exceeded, code(parameter(name, "load")))
		}
	}
	if exceeded == nil {
		return fmt.Sprintf("Every pause was under the aim of %d ms.", pauseLimitMs)
	}
	return fmt.Sprintf("The aim is under %d ms. The longest pause missed it with %s.", pauseLimitMs, strings.Join(exceeded, ", "))
}
