package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

const committedDocs = "../../docs"

// fakeMeasurements returns made-up figures for a CPU with the given ISAs. A hold takes 48 ns
// divided by the width on a vector ISA, and 30 ns in pure Go. Every vector ISA has the figures
// that testdata/benchmarks.txt gives for AVX2.
func fakeMeasurements(t *testing.T, cpu string, isas ...cpufeat.ISA) *measurements {
	m := newMeasurements(machine{CPU: cpu, Cores: 2, Cache: 32 << 20, ISAs: isas}, "`abc1234`")
	for p, ns := range map[probe]float64{cycle: 0.25, randomLine: 10, sequentialLine: 2} {
		m.probes.Record(p, ns)
	}
	for _, c := range m.holds {
		c.nsPerHold.Record(containerHeap, 45)
		c.nsPerHold.Record(tunedHeap, 10)
		for _, q := range c.queues {
			ns := 48 / float64(c.width)
			if q.isa == cpufeat.Go {
				ns = 30
			}
			c.nsPerHold.Record(q, ns)
			c.nsPerHold.Record(scalarImpl(q.name), 20)
		}
	}
	output := readFile(t, "testdata", "benchmarks.txt")
	m.benchmarks.parse(output)
	for _, isa := range m.vectorISAs() {
		m.benchmarks.parse(strings.ReplaceAll(output, "=avx2", "="+isa.String()))
	}
	return m
}

func readFile(t *testing.T, dir, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	testkit.Must(t, err)
	return string(content)
}

// update does what the command does once it has taken the measurements m, and returns the
// page as it then reads back from docs.
func update(t *testing.T, docs string, m *measurements) page {
	t.Helper()
	p, err := readPage(docs)
	testkit.Must(t, err)
	testkit.Must(t, p.replaceSections(m))
	testkit.Must(t, p.write(docs))
	p, err = readPage(docs)
	testkit.Must(t, err)
	return p
}

// checkContains checks that text contains each of the parts if want is true, and none otherwise.
func checkContains(t *testing.T, text string, want bool, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) != want {
			t.Errorf("the text contains %q: got %v, want %v", part, !want, want)
		}
	}
}

func TestSectionsFollowTheFigures(t *testing.T) {
	const (
		tunedWins = "| `sim` | the hand-tuned simulator | M/M/10 | 0.80x |"
		noBounds  = "llvm-mca was not installed"
	)
	m := fakeMeasurements(t, "Abacus", cpufeat.AVX2, cpufeat.Go)
	p := update(t, t.TempDir(), m)
	checkContains(t, p[cpufeat.AVX2], true,
		"| CPU | Abacus |", "| commit | `abc1234` |", "| 4.00 GHz ", "| `auto` | 0.75 (60.0x, 13.3x) |", "| 100,000 † |",
		"| M/M/1 | 70.0 | 20.0 | 45.0 (1.56x, 0.44x) | 10.0 (7.0x, 2.0x) | 14.0 (5.0x, 1.43x) |",
		"| 25.0 (4.0x, 0.80x) |", "| M/M/100 | 160 |  | 110 (1.45x) |", tunedWins,
		"| `auto` at 10 events | `container/heap` | lanes: 1 | 0.94x |",
		"| `auto` at 10 events | the tuned heap | lanes: 1 to 4 | 0.21x |",
		"| `jobshop` | 120 | 80.0 (1.50x) | 40.0 (3.0x) | 48.0 (2.5x) |",
		"| the zoo | the usual simulator | `timers` | 0.75x |", "| the zoo | its scalar path | `timers` | 0.50x |",
		"missed it with `long_list`.", noBounds)
	checkContains(t, p[cpufeat.AVX2], false, "| `auto` with `exp` |")
	checkContains(t, p[cpufeat.Go], true, "| `jobshop` | 120 | 80.0 (1.50x) | 100 (1.20x) |\n", "| `auto` with `exp` | the tuned heap |")
	checkContains(t, p[cpufeat.Go], false, "| `auto` with `exp` | `container/heap` |", "default", "faster", "pauses")
	checkContains(t, p[cpufeat.AVX512], true, "Not measured")

	// Of two more timings of one benchmark, the lower counts.
	m.benchmarks.parse("BenchmarkSim/model=MM10/by=avx2 1 16 ns/event\nBenchmarkSim/model=MM10/by=avx2-64 1 90 ns/event\n")
	m.portBounds = map[loopOnISA]portBound{{"an M/M/1 event", cpufeat.AVX2}: {32, "abacus"}}
	p = update(t, t.TempDir(), m)
	checkContains(t, p[cpufeat.AVX2], true, "| 16.0 (6.2x, 1.25x) |", "| abacus | 32.0 | 40.0 | 1.25 |")
	checkContains(t, p[cpufeat.AVX2], false, tunedWins, noBounds)
}

func TestARunKeepsTheSectionsOfOtherISAs(t *testing.T) {
	docs := t.TempDir()
	before := update(t, docs, fakeMeasurements(t, "Loom", cpufeat.AVX512, cpufeat.AVX2, cpufeat.Go))
	chart := readFile(t, docs, chartFile)
	checkContains(t, chart, true, "AVX-512", "Loom")

	for cpu, isas := range map[string][]cpufeat.ISA{
		"Abacus": {cpufeat.AVX2, cpufeat.Go}, "Slide rule": {cpufeat.NEON, cpufeat.Go}, "Fingers": {cpufeat.Go},
	} {
		after := update(t, docs, fakeMeasurements(t, cpu, isas...))
		for _, isa := range cpufeat.All() {
			if slices.Contains(isas, isa) {
				checkContains(t, after[isa], true, "| CPU | "+cpu+" |")
			} else if after[isa] != before[isa] {
				t.Errorf("a run with %v has changed the section of %s to:\n%s", isas, isa, after[isa])
			}
		}
		if readFile(t, docs, chartFile) != chart {
			t.Errorf("a run with %v has replaced the chart of AVX-512", isas)
		}
		before = after
	}
}

func TestAPageWithoutAHeadingIsAnError(t *testing.T) {
	docs := t.TempDir()
	damaged := strings.Replace(readFile(t, committedDocs, pageFile), "## NEON", "## Arm", 1)
	testkit.Must(t, os.WriteFile(filepath.Join(docs, pageFile), []byte(damaged), 0o666))
	if _, err := readPage(docs); err == nil || !strings.Contains(err.Error(), "## NEON") {
		t.Errorf("got the error %v, want one that names the heading", err)
	}
}

func TestChartShowsTheFiguresOfThePage(t *testing.T) {
	docs := t.TempDir()
	update(t, docs, fakeMeasurements(t, "Pen & paper", cpufeat.AVX2, cpufeat.Go))
	var svg struct {
		Texts []string `xml:"text"`
	}
	testkit.Must(t, xml.Unmarshal([]byte(readFile(t, docs, chartFile)), &svg))
	text := strings.Join(svg.Texts, " ")
	checkContains(t, text, true, "AVX2", "Pen & paper", "abc1234", "jobshop 1.50x 3.0x 2.5x", "timers 1.50x 0.75x 1.43x", "M/M/1 1.56x 7.0x 5.0x")
	checkContains(t, text, false, "M/M/10", "ring")
}

func TestCommittedPageAndChartAreCurrent(t *testing.T) {
	p, err := readPage(committedDocs)
	testkit.Must(t, err)
	docs := t.TempDir()
	testkit.Must(t, p.write(docs))
	for _, name := range []string{pageFile, chartFile} {
		if readFile(t, docs, name) != strings.ReplaceAll(readFile(t, committedDocs, name), "\r\n", "\n") {
			t.Errorf("docs/%s is out of date; run go run ./bench/page -measure=false", name)
		}
	}
}

func TestMissingFigureIsAnError(t *testing.T) {
	m := fakeMeasurements(t, "Abacus", cpufeat.AVX2, cpufeat.Go)
	delete(m.benchmarks.figures, metric{"Network/model=ring2/by=go", "ns/event"})
	if err := (page{}).replaceSections(m); err == nil || !strings.Contains(err.Error(), "ring2/by=go") {
		t.Errorf("got the error %v, want one that names the benchmark", err)
	}
}

// The manual links into the page, so a new run must keep the headings that it links to.
func TestLinksFindTheirHeadings(t *testing.T) {
	docs := t.TempDir()
	update(t, docs, fakeMeasurements(t, "Abacus", cpufeat.AVX2, cpufeat.Go))
	text := readFile(t, docs, pageFile)
	anchors, toAnchor := map[string]bool{}, strings.NewReplacer(":", "", " ", "-")
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.+)$`).FindAllStringSubmatch(text, -1) {
		anchors[toAnchor.Replace(strings.ToLower(heading[1]))] = true
	}
	checkLinks := func(name, text, pattern string) {
		for _, link := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			if !anchors[link[1]] {
				t.Errorf("%s links to #%s, and the page has no such heading", name, link[1])
			}
		}
	}
	checkLinks(pageFile, text, `\]\(#([\w-]+)`)
	for _, pattern := range []string{"../README.md", "*.md", "*/*.md"} {
		names, err := filepath.Glob(filepath.Join(committedDocs, pattern))
		testkit.Must(t, err)
		for _, name := range names {
			checkLinks(name, readFile(t, "", name), `performance\.md#([\w-]+)`)
		}
	}
}

func TestInnerLoopsAreInTheKernels(t *testing.T) {
	dirs := kernelDirs{module: "../..", generated: t.TempDir()}
	testkit.Must(t, testkernels.Write(t.Context(), dirs.generated, testkernels.Bench))
	for _, loop := range innerLoops {
		for isa := range lanesPerVector {
			if _, err := loop.machineLoops(dirs, isa); err != nil {
				t.Errorf("%s on %s: %v", loop.title, isa, err)
			}
		}
	}
}
