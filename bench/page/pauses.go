package main

import (
	"fmt"
	"strings"
)

// pauseLimit is the milliseconds for which a collection may stop the world.
const pauseLimit = 5

// Pauses tabulates the collector's by load.
func (p *page) Pauses() *table {
	t := newTable([]string{"load"}, "pauses", "median, ms", "longest, ms")
	for _, name := range p.benchmarks.below("Pause") {
		figure := func(unit string) float64 { return p.benchmarks.figure(name, unit) }
		t.add(code(setting(name, "load")), count(int(figure("pauses"))), number(figure("median-ms")), number(figure("longest-ms")))
	}
	return t
}

// PauseVerdict says which loads have passed the limit.
func (p *page) PauseVerdict() string {
	if p.Cores == 1 {
		return "With one core, no load runs while the world is being stopped, so these figures say little."
	}
	var over []string
	for _, name := range p.benchmarks.below("Pause") {
		if p.benchmarks.figure(name, "longest-ms") > pauseLimit {
			over = append(over, code(setting(name, "load")))
		}
	}
	if over == nil {
		return fmt.Sprintf("Every pause was under the aim of %d ms.", pauseLimit)
	}
	return fmt.Sprintf("The aim is under %d ms. The longest pause missed it with %s.", pauseLimit, strings.Join(over, ", "))
}
