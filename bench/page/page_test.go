package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// givenPage has made-up figures: lanes take 48 ns over their width with AVX2, and 30 ns in pure Go.
func givenPage(t *testing.T) *page {
	p := newPage(machine{CPU: "Abacus", Cores: 2, Cache: 32 << 20, ISAs: []cpufeat.ISA{cpufeat.AVX2, cpufeat.Go}})
	p.probes = lowest[probe]{cycle: 0.25, scatteredLine: 10, streamedLine: 2}
	for _, c := range p.contests {
		c.ns[container], c.ns[tuned] = 45, 10
		for _, s := range c.entrants {
			c.ns[s], c.ns[asScalar(s.queue)] = 48/float64(c.width), 20
			if s.isa == cpufeat.Go {
				c.ns[s] = 30
			}
		}
	}
	output, err := os.ReadFile("testdata/benchmarks.txt")
	testkit.Must(t, err)
	p.benchmarks.read(string(output))
	return p
}

func render(t *testing.T, p *page) string {
	text, err := p.render()
	testkit.Must(t, err)
	return string(text)
}

func TestPageFollowsTheFigures(t *testing.T) {
	p := givenPage(t)
	expect := func(present bool, parts ...string) {
		t.Helper()
		text := render(t, p)
		for _, part := range parts {
			if strings.Contains(text, part) != present {
				t.Errorf("the page has %q: got %v, want %v", part, !present, present)
			}
		}
	}
	const (
		tunedWins = "| `sim`, avx2 | the hand-tuned simulator | M/M/10 | 0.80x |"
		noBounds  = "llvm-mca was not installed"
	)
	expect(true, "| 4.00 GHz |", "| `auto`, avx2 | 0.75 (60.0x, 13.3x) |", "| `auto`, avx512 | not measured |", "| 100,000 † |",
		"| `sim` in lanes, avx2 | 10.0 (7.0x, 2.0x) | 25.0 (4.0x, 0.80x) |", tunedWins,
		"| `auto` at 10 events, avx2 | `container/heap` | lanes: 1 | 0.94x |",
		"| `auto` at 10 events, avx2 | the tuned heap | lanes: 1 to 4 | 0.21x |",
		"| `sim` by default | 14.0 (5.0x, 1.43x) |",
		"| 120 | 48.0 (2.5x) | 80.0 (1.50x) | 40.0 (3.0x) | 100 (1.20x) |",
		"| the zoo, avx2 | the usual simulator | `timers` | 0.75x |", "| the zoo, avx2 | its scalar path | `timers` | 0.50x |",
		"missed it with `long_list`.", noBounds)
	expect(false, "| `auto` with `exp`, avx2 |", "| `auto` with `exp`, go | `container/heap` |")

	// Of two more rounds, the lower counts.
	p.benchmarks.read("BenchmarkSim/model=MM10/by=avx2 1 16 ns/event\nBenchmarkSim/model=MM10/by=avx2-64 1 90 ns/event\n")
	p.bounds = map[form]bound{{"an M/M/1 event", cpufeat.AVX2}: {32, "abacus"}, {"an M/M/1 event", cpufeat.AVX512}: {16, "loom"}}
	expect(true, "| 16.0 (6.2x, 1.25x) |", "| avx2 | abacus | 32.0 | 40.0 | 1.25 |", "| avx512 | loom | 16.0 | not measured |  |")
	expect(false, tunedWins, noBounds)
}

func TestMissingFigureIsAnError(t *testing.T) {
	p := givenPage(t)
	delete(p.benchmarks.figures, metric{"Network/model=ring2/by=go", "ns/event"})
	if _, err := p.render(); err == nil || !strings.Contains(err.Error(), "ring2/by=go") {
		t.Errorf("got the error %v, want one that names the benchmark", err)
	}
}

func TestLinksFindTheirHeadings(t *testing.T) {
	text := strings.ToLower(render(t, givenPage(t)))
	docs, err := filepath.Glob("../../docs/*.md")
	testkit.Must(t, err)
	link := regexp.MustCompile(`performance\.md#([\w-]+)`)
	for _, name := range append(docs, "../../README.md") {
		doc, err := os.ReadFile(name)
		testkit.Must(t, err)
		for _, m := range link.FindAllStringSubmatch(string(doc), -1) {
			if !strings.Contains(text, "\n## "+strings.ReplaceAll(m[1], "-", " ")+"\n") {
				t.Errorf("%s links to %s, and the page has no such heading", name, m[0])
			}
		}
	}
}

func TestInnerLoopsAreInTheKernels(t *testing.T) {
	for _, loop := range innerLoops {
		for isa := range vectorWidth {
			if _, err := loop.passes("../..", isa); err != nil {
				t.Errorf("%s on %s: %v", loop.unit, isa, err)
			}
		}
	}
}
