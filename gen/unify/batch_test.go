package unify_test

import (
	"cmp"
	"flag"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"unicode"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the seed of the first random program or model")
	batchSize = flag.Uint64("batch", 0, "how many of them share a package; 0 for enough to spread the cost of loading and linking")
)

// maxListings limits how many failing sources one batch prints, so that one bug does not flood the log.
const maxListings = 3

// A randomTest generates random programs or models from consecutive seeds, and compares their unified
// forms with their source.
type randomTest struct {
	flag      string                               // the name of the flag that sets count
	count     uint64                               // the number of samples
	batchSize uint64                               // how many samples share a package, unless -batch says otherwise
	source    func(pkg string, seed uint64) string // generates one sample
	addDriver func(module, *testing.T) (names []string)
}

// A sample is one random source file. Its file name, and the names of everything marked in it, end in
// its seed.
type sample struct {
	seed   uint64
	source string
}

func (s sample) file() string { return fmt.Sprintf("seed%d.go", s.seed) }

// declares reports whether the marked function or model with the given name comes from s.
func (s sample) declares(name string) bool {
	return name == strings.TrimRightFunc(name, unicode.IsDigit)+fmt.Sprint(s.seed)
}

func (s sample) listing() string {
	var text strings.Builder
	for i, line := range strings.Split(strings.TrimSpace(s.source), "\n") {
		fmt.Fprintf(&text, "%3d  %s\n", i+1, line)
	}
	return text.String()
}

// run tests the samples in batches, each in a module of its own. The flag -parallel of go test limits
// how many batches run at once.
func (r randomTest) run(t *testing.T) {
	size := cmp.Or(*batchSize, r.batchSize)
	for first, end := *firstSeed, *firstSeed+r.count; first < end; first += size {
		count := min(size, end-first)
		t.Run(batchName(first, count), func(t *testing.T) {
			t.Parallel()
			r.testBatch(t, first, count)
		})
	}
}

func batchName(first, count uint64) string { return fmt.Sprintf("%d-%d", first, first+count-1) }

func (r randomTest) testBatch(t *testing.T, first, count uint64) {
	m := newModule(t)
	// Go's optimizer would take longer to optimize the kernels than they take to run unoptimized.
	m.buildFlags = []string{"-gcflags=scratch/trial=-N -l -dwarf=false"}
	samples := make([]sample, count)
	for i := range count {
		samples[i] = sample{first + i, r.source("trial", first+i)}
		m.write(t, "trial/"+samples[i].file(), samples[i].source)
	}
	if err := generateOrRecover(m); err != nil {
		t.Error(err)
		namedInError := func(s sample) bool { return count == 1 || strings.Contains(err.Error(), s.file()) }
		r.reportFailures(t, samples, namedInError)
		if !slices.ContainsFunc(samples, namedInError) {
			r.bisect(t, first, count)
		}
		return
	}
	names := r.addDriver(m, t)
	for _, sample := range samples {
		if !slices.ContainsFunc(names, sample.declares) {
			t.Fatalf("the driver has nothing from %s", sample.file())
		}
	}
	onEachTarget(t, func(t *testing.T, on target) {
		reports := m.drive(t, on, names)
		var failed []string
		for _, report := range reports {
			if report.Mismatch != "" {
				t.Error(report.Mismatch)
				failed = append(failed, report.Name)
			}
		}
		r.reportFailures(t, samples, func(s sample) bool { return slices.ContainsFunc(failed, s.declares) })
		if alwaysPanic := alwaysPanicking(t, reports); len(alwaysPanic) > 1+len(names)/20 {
			t.Errorf("too many panic on every input: %v", alwaysPanic)
		}
	})
}

// generateOrRecover is m.generate, but returns a panic of the generator as an error, so that the other
// batches can finish.
func generateOrRecover(m module) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("the generator panicked: %v\n%s", value, debug.Stack())
		}
	}()
	return m.generate()
}

// bisect narrows a failing batch down to its first failing seed. It is for errors of the generator that
// name no file.
func (r randomTest) bisect(t *testing.T, first, count uint64) {
	passes := func(first, count uint64) bool {
		return t.Run(batchName(first, count), func(t *testing.T) { r.testBatch(t, first, count) })
	}
	if half := count / 2; passes(first, half) {
		passes(first+half, count-half)
	}
}

// reportFailures reports the seeds of the samples for which hasFailed is true, and prints the shortest
// of their sources.
func (r randomTest) reportFailures(t *testing.T, samples []sample, hasFailed func(sample) bool) {
	samples = slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return !hasFailed(s) })
	if len(samples) == 0 {
		return
	}
	slices.SortStableFunc(samples, func(p, q sample) int { return len(p.source) - len(q.source) })
	var seeds []uint64
	for i, sample := range samples {
		seeds = append(seeds, sample.seed)
		if i < maxListings {
			t.Logf("%s, which -seed %d -%s 1 runs alone:\n%s", sample.file(), sample.seed, r.flag, sample.listing())
		}
	}
	t.Errorf("these seeds fail, the shortest source first: %v", seeds)
}
