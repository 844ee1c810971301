package unify_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/author"
)

var (
	programCount = flag.Uint64("programs", defaultProgramCount(), "how many random programs to run")
	firstSeed    = flag.Uint64("seed", 0, "the seed of the first")
)

func defaultProgramCount() uint64 {
	if full() {
		return 30
	}
	return 10
}

const (
	batchSize    = 100 // programs in a package: enough to spread the cost of linking
	mostListings = 3   // of the failures of one batch, so that one fault does not flood the log
)

func TestRandomPrograms(t *testing.T) {
	t.Parallel()
	for first, end := *firstSeed, *firstSeed+*programCount; first < end; first += batchSize {
		count := min(batchSize, end-first)
		t.Run(fmt.Sprintf("%d-%d", first, first+count-1), func(t *testing.T) { testBatch(t, first, count) })
	}
}

// A program's file and its marked function both have its seed in their names.
type program struct {
	seed   uint64
	source string
}

func (p program) file() string { return fmt.Sprintf("seed%d.go", p.seed) }

func (p program) owns(function string) bool {
	return strings.HasSuffix(function, fmt.Sprint(".Seed", p.seed))
}

func (p program) listing() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s, which -seed %d -programs 1 runs alone:\n", p.file(), p.seed)
	for i, line := range strings.Split(strings.TrimSpace(p.source), "\n") {
		fmt.Fprintf(&text, "%3d  %s\n", i+1, line)
	}
	return text.String()
}

func testBatch(t *testing.T, first, count uint64) {
	m := newModule(t)
	programs := make([]program, count)
	for i := range count {
		programs[i] = program{first + i, author.Program("trial", first+i)}
		m.write(t, "trial/"+programs[i].file(), programs[i].source)
	}
	if err := m.generate(); err != nil {
		t.Error(err)
		blame(t, programs, func(p program) bool { return strings.Contains(err.Error(), p.file()) })
		return
	}
	names := m.addDriver(t)
	if len(names) != len(programs) {
		t.Fatalf("%d programs have %d marked functions", len(programs), len(names))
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
		blame(t, programs, func(p program) bool { return slices.ContainsFunc(failed, p.owns) })
		if names := untested(t, reports); len(names) > 1+len(programs)/20 {
			t.Errorf("too many programs panic on every input: %v", names)
		}
	})
}

// blame names the guilty programs, and prints the shortest of them.
func blame(t *testing.T, programs []program, guilty func(program) bool) {
	programs = slices.DeleteFunc(slices.Clone(programs), func(p program) bool { return !guilty(p) })
	if len(programs) == 0 {
		return
	}
	slices.SortStableFunc(programs, func(p, q program) int { return len(p.source) - len(q.source) })
	var seeds []uint64
	for i, p := range programs {
		seeds = append(seeds, p.seed)
		if i < mostListings {
			t.Log(p.listing())
		}
	}
	t.Errorf("these seeds fail, the shortest program first: %v", seeds)
}
