package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/system/clock"
)

// benchmarkResults holds what the benchmarks of package bench have reported. Their names
// are stored without the prefix "Benchmark".
type benchmarkResults struct {
	names   []string // in the order in which they first ran
	figures clock.LowestByKey[metric]
}

// A metric identifies one figure of a benchmark, such as its "ns/event".
type metric struct{ benchmark, unit string }

// run runs the named benchmark of a test binary, with all its sub-benchmarks, and records
// their figures. benchtime is a value for go test's -benchtime, such as "5ms" or "1x".
func (b *benchmarkResults) run(binary, name, benchtime string) error {
	pattern := "^Benchmark" + strings.ReplaceAll(name, "/", "$/^") + "$"
	command := exec.Command(binary, "-test.run=^$", "-test.bench="+pattern, "-test.benchtime="+benchtime)
	command.Dir = "bench"
	output, err := command.CombinedOutput()
	if err != nil {
		return fmt.Errorf("benchmark %s: %w\n%s", name, err, output)
	}
	if b.parse(string(output)) == 0 {
		return fmt.Errorf("package bench has no benchmark %s", name)
	}
	return nil
}

// resultLine matches a benchmark's name, the number of cores unless that is 1, the number of
// iterations, and the figures with their units.
var resultLine = regexp.MustCompile(`(?m)^Benchmark(\S+?)(?:-\d+)?[ \t]+\d+[ \t]+(.+)$`)

// parse records the figures in a test binary's output, and returns the number of result lines.
func (b *benchmarkResults) parse(output string) (lines int) {
	for _, match := range resultLine.FindAllStringSubmatch(output, -1) {
		lines++
		name, figures := match[1], match[2]
		if !slices.Contains(b.names, name) {
			b.names = append(b.names, name)
		}
		for pair := range slices.Chunk(strings.Fields(figures), 2) {
			if figure, err := strconv.ParseFloat(pair[0], 64); err == nil && len(pair) == 2 {
				b.figures.Record(metric{name, pair[1]}, figure)
			}
		}
	}
	return lines
}

// figure returns the lowest figure that the named benchmark has reported in a unit.
func (b *benchmarkResults) figure(name, unit string) float64 {
	return measured(b.figures, metric{name, unit})
}

// subBenchmarks returns the full names of the named benchmark's sub-benchmarks.
func (b *benchmarkResults) subBenchmarks(name string) []string {
	return slices.DeleteFunc(slices.Clone(b.names), func(n string) bool { return !strings.HasPrefix(n, name+"/") })
}

// parameter returns the value that follows "/key=" in a benchmark's name.
func parameter(name, key string) string {
	_, rest, _ := strings.Cut(name, "/"+key+"=")
	value, _, _ := strings.Cut(rest, "/")
	return value
}

// intParameter is [parameter] for a number. It returns 0 if the name has no such number.
func intParameter(name, key string) int {
	n, _ := strconv.Atoi(parameter(name, key))
	return n
}
