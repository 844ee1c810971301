package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// benchmarks has what those of package bench have reported. Their names lack "Benchmark".
type benchmarks struct {
	names   []string // in the order in which they first ran
	figures lowest[metric]
}

type metric struct{ name, unit string }

func buildBenchmarks(dir string) (binary string, _ error) {
	binary = filepath.Join(dir, "bench.exe")
	if output, err := exec.Command("go", "test", "-c", "-o", binary, "./bench").CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the benchmarks: %w\n%s", err, output)
	}
	return binary, nil
}

// run runs a benchmark and all that lie below it.
func (b *benchmarks) run(binary, name, benchtime string) error {
	pattern := "^Benchmark" + strings.ReplaceAll(name, "/", "$/^") + "$"
	command := exec.Command(binary, "-test.run=^$", "-test.bench="+pattern, "-test.benchtime="+benchtime)
	command.Dir = "bench"
	output, err := command.CombinedOutput()
	if err != nil {
		return fmt.Errorf("benchmark %s: %w\n%s", name, err, output)
	}
	if b.read(string(output)) == 0 {
		return fmt.Errorf("package bench has no benchmark %s", name)
	}
	return nil
}

// A result is a name, the number of cores unless it is 1, the iterations and the metrics.
var result = regexp.MustCompile(`(?m)^Benchmark(\S+?)(?:-\d+)?[ \t]+\d+[ \t]+(.+)$`)

func (b *benchmarks) read(output string) (results int) {
	for _, m := range result.FindAllStringSubmatch(output, -1) {
		results++
		if !slices.Contains(b.names, m[1]) {
			b.names = append(b.names, m[1])
		}
		for pair := range slices.Chunk(strings.Fields(m[2]), 2) {
			if figure, err := strconv.ParseFloat(pair[0], 64); err == nil && len(pair) == 2 {
				b.figures.note(metric{m[1], pair[1]}, figure)
			}
		}
	}
	return results
}

func (b *benchmarks) figure(name, unit string) float64 { return b.figures.of(metric{name, unit}) }

// below returns the names of a benchmark's parts.
func (b *benchmarks) below(name string) []string {
	return slices.DeleteFunc(slices.Clone(b.names), func(n string) bool { return !strings.HasPrefix(n, name+"/") })
}

// setting returns the value of a key in a benchmark's name.
func setting(name, key string) string {
	_, rest, _ := strings.Cut(name, "/"+key+"=")
	value, _, _ := strings.Cut(rest, "/")
	return value
}
