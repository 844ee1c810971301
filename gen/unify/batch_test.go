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

// mostListings bounds the sources that one batch prints, so that one fault does not flood the log.
const mostListings = 3

// A search tests the random sources of one kind, from consecutive seeds.
type search struct {
	flag      string // that sets the count
	count     uint64
	batchSize uint64
	source    func(pkg string, seed uint64) string
	addDriver func(module, *testing.T) (names []string)
}

// A sample is one random source. The names of its file and of all that it marks end in its seed.
type sample struct {
	seed   uint64
	source string
}

func (s sample) file() string { return fmt.Sprintf("seed%d.go", s.seed) }

func (s sample) owns(name string) bool {
	return name == strings.TrimRightFunc(name, unicode.IsDigit)+fmt.Sprint(s.seed)
}

func (s sample) listing() string {
	var text strings.Builder
	for i, line := range strings.Split(strings.TrimSpace(s.source), "\n") {
		fmt.Fprintf(&text, "%3d  %s\n", i+1, line)
	}
	return text.String()
}

// run tests as many batches at a time as go test's flag -parallel allows.
func (s search) run(t *testing.T) {
	size := cmp.Or(*batchSize, s.batchSize)
	for first, end := *firstSeed, *firstSeed+s.count; first < end; first += size {
		count := min(size, end-first)
		t.Run(batchName(first, count), func(t *testing.T) {
			t.Parallel()
			s.testBatch(t, first, count)
		})
	}
}

func batchName(first, count uint64) string { return fmt.Sprintf("%d-%d", first, first+count-1) }

func (s search) testBatch(t *testing.T, first, count uint64) {
	m := newModule(t)
	// Go's optimizer would take longer over the kernels than they take to run without it.
	m.buildFlags = []string{"-gcflags=scratch/trial=-N -l -dwarf=false"}
	samples := make([]sample, count)
	for i := range count {
		samples[i] = sample{first + i, s.source("trial", first+i)}
		m.write(t, "trial/"+samples[i].file(), samples[i].source)
	}
	if err := generateOrRecover(m); err != nil {
		t.Error(err)
		guilty := func(s sample) bool { return count == 1 || strings.Contains(err.Error(), s.file()) }
		if s.blame(t, samples, guilty); !slices.ContainsFunc(samples, guilty) {
			s.bisect(t, first, count)
		}
		return
	}
	names := s.addDriver(m, t)
	for _, sample := range samples {
		if !slices.ContainsFunc(names, sample.owns) {
			t.Fatalf("the driver has nothing from %s", sample.file())
		}
	}
	onEachTarget(t, func(t *testing.T, on target) {
		reports := m.drive(t, on, names)
		var failed []string
		for _, r := range reports {
			if r.Mismatch != "" {
				t.Error(r.Mismatch)
				failed = append(failed, r.Name)
			}
		}
		s.blame(t, samples, func(s sample) bool { return slices.ContainsFunc(failed, s.owns) })
		if useless := untested(t, reports); len(useless) > 1+len(names)/20 {
			t.Errorf("too many panic on every input: %v", useless)
		}
	})
}

// generateOrRecover keeps a crash of the generator from ending the other batches.
func generateOrRecover(m module) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("the generator panicked: %v\n%s", value, debug.Stack())
		}
	}()
	return m.generate()
}

// bisect finds the first seed that fails, if the generator's error names no file.
func (s search) bisect(t *testing.T, first, count uint64) {
	passes := func(first, count uint64) bool {
		return t.Run(batchName(first, count), func(t *testing.T) { s.testBatch(t, first, count) })
	}
	if half := count / 2; passes(first, half) {
		passes(first+half, count-half)
	}
}

// blame names the guilty samples, and prints the shortest of them.
func (s search) blame(t *testing.T, samples []sample, guilty func(sample) bool) {
	samples = slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return !guilty(s) })
	if len(samples) == 0 {
		return
	}
	slices.SortStableFunc(samples, func(p, q sample) int { return len(p.source) - len(q.source) })
	var seeds []uint64
	for i, sample := range samples {
		seeds = append(seeds, sample.seed)
		if i < mostListings {
			t.Logf("%s, which -seed %d -%s 1 runs alone:\n%s", sample.file(), sample.seed, s.flag, sample.listing())
		}
	}
	t.Errorf("these seeds fail, the shortest source first: %v", seeds)
}
