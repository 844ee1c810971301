package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/lockstep/lockstep/bench/page/internal/mca"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
)

// measurements holds everything that one invocation of the command measures, for all ISAs of one machine.
type measurements struct {
	machine
	Commit string
	Rounds roundCounts

	holds      []*holdComparison        // timed in this process
	benchmarks benchmarkResults         // timed by package bench
	probes     clock.LowestByKey[probe] // the times of a clock cycle and of changes to cache lines, in nanoseconds
	portBounds map[loopOnISA]portBound  // nil without llvm-mca
}

// newMeasurements returns measurements that are planned but not yet taken.
func newMeasurements(host machine, commit string) *measurements {
	m := &measurements{
		machine: host, Commit: commit,
		benchmarks: benchmarkResults{figures: clock.LowestByKey[metric]{}}, probes: clock.LowestByKey[probe]{},
	}
	m.planHoldTables()
	for _, loop := range innerLoops {
		loop.timer.plan(m)
	}
	return m
}

// take builds the benchmarks and measures this machine. The port bounds and the garbage collector's
// pauses come first, and once only. It then repeats the other timings for the duration budget.
func (m *measurements) take(ctx context.Context, budget time.Duration) error {
	dir, err := os.MkdirTemp("", "page")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // at worst a temporary directory is left behind

	log.Print("building the benchmarks")
	binary, err := testkernels.BuildTest(ctx, dir, "./bench", testkernels.Bench, testkernels.Zoo)
	if err != nil {
		return err
	}
	if !mca.Installed() {
		log.Print("llvm-mc or llvm-mca is not installed, so the page will have no port bounds")
	} else if err := m.findPortBounds(kernelDirs{module: ".", generated: dir}); err != nil {
		return err
	}

	log.Print("measuring the garbage collector's pauses")
	// The benchmark is given a count, as a collection's time varies too much for package testing to predict.
	collections := 1 + int(budget/(10*time.Second))
	if err := m.benchmarks.run(binary, "Pause", fmt.Sprint(collections, "x")); err != nil {
		return err
	}
	log.Print("timing for ", budget)
	m.Rounds, err = interleave(m.trials(binary), budget)
	return err
}

// trials returns everything that [interleave] times repeatedly. binary is the test binary of package bench.
func (m *measurements) trials(binary string) []trial {
	trials := []trial{m.timeCycle, m.memoryTrial()}
	for _, comparison := range m.holds {
		trials = append(trials, comparison.runRound)
	}
	names := []string{"Scaling", "Exponential", "Mandelbrot"}
	for _, w := range slices.Concat(mmcQueues, networks) {
		names = append(names, w.benchmark)
	}
	for _, name := range names {
		trials = append(trials, func() error { return m.benchmarks.run(binary, name, "5ms") })
	}
	for _, w := range zooWorkloads() {
		trials = append(trials, m.zooTrial(binary, w))
	}
	return trials
}

// zooTrial times one model of the zoo. Of the benchmark's widths it runs only zooWidth.
func (m *measurements) zooTrial(binary string, w workload) trial {
	return func() error {
		for _, variant := range mapToStrings(m.ISAs, w.lanesVariant, "usual", "scalar", "default") {
			if err := m.benchmarks.run(binary, w.benchmarkName(variant), "1x"); err != nil {
				return err
			}
		}
		return nil
	}
}

// measured returns the lowest figure for key. It panics if there is none, and package
// template turns that panic into an error.
func measured[Key comparable](figures clock.LowestByKey[Key], key Key) float64 {
	lowest, ok := figures[key]
	if !ok {
		panic(fmt.Errorf("%v has not been measured", key))
	}
	return lowest.Value()
}

// currentCommit names, in Markdown, the commit that is checked out.
func currentCommit() string {
	hash, err := exec.Command("git", "rev-parse", "--short=7", "HEAD").Output()
	if err != nil {
		return "unknown"
	}
	commit := code(strings.TrimSpace(string(hash)))
	// A change to the manual, such as this command itself makes, cannot affect a timing.
	if exec.Command("git", "diff", "--quiet", "HEAD", "--", ":!docs", ":!README.md").Run() != nil {
		commit += " with uncommitted changes"
	}
	return commit
}
