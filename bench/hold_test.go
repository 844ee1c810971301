package bench

import (
	"fmt"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
)

// BenchmarkHold varies the size (events in each lane), the width (lanes) and the distribution of
// increments one at a time, with the others at their defaults. It also varies the width at the
// smallest size.
const (
	defaultSize  = 100
	defaultWidth = 64
	seed         = 1
)

var (
	sizes  = []int{10, 30, 100, 1000}
	widths = []int{1, 3, 8, 13, 100, 512}
	dists  = []hold.Dist{hold.Erlang4, hold.H2}
)

// holdsPerIteration is enough to hide the cost of a call and of b.Loop.
const holdsPerIteration = 64

// BenchmarkHold times the hold model on every queue and on the scalar baselines.
func BenchmarkHold(b *testing.B) {
	var models []hold.Config
	for _, size := range sizes {
		models = append(models, hold.Config{Size: size, Dist: hold.Exponential, Seed: seed})
	}
	for _, dist := range dists {
		models = append(models, hold.Config{Size: defaultSize, Dist: dist, Seed: seed})
	}
	for _, model := range models {
		for _, scalar := range []baseline.Entry{baseline.Container, baseline.Tuned} {
			b.Run(holdName(scalar.Name, model, 1, "scalar"), func(b *testing.B) { benchmarkScalar(b, scalar, model) })
		}
		for _, queue := range calendar.Names() {
			if scalarForm, ok := baseline.ScalarForm(queue); ok {
				b.Run(holdName(queue, model, 1, "scalar"), func(b *testing.B) { benchmarkScalar(b, scalarForm, model) })
			}
		}
		benchmarkEveryQueue(b, model, defaultWidth)
	}
	for _, width := range widths {
		for _, size := range []int{sizes[0], defaultSize} {
			benchmarkEveryQueue(b, hold.Config{Size: size, Dist: hold.Exponential, Seed: seed}, width)
		}
	}
}

// holdName returns the name of a case of BenchmarkHold.
func holdName(queue string, model hold.Config, width int, isa string) string {
	return fmt.Sprintf("queue=%s/size=%d/width=%d/dist=%s/isa=%s", queue, model.Size, width, model.Dist, isa)
}

// benchmarkEveryQueue times the hold model on each queue and ISA. A queue that works on one
// lane after another is timed only at the default width.
func benchmarkEveryQueue(b *testing.B, model hold.Config, width int) {
	for _, queue := range calendar.Names() {
		if width != defaultWidth && !measure.InLanes(queue) {
			continue
		}
		for _, isa := range isasFor(queue) {
			b.Run(holdName(queue, model, width, isa.String()), func(b *testing.B) {
				check(b, cpufeat.Use(isa))
				q, err := calendar.New(queue, width, model.Size)
				check(b, err)
				m, err := hold.New(q, model)
				check(b, err)
				for b.Loop() {
					if err := m.Run(holdsPerIteration); err != nil {
						b.Fatal(err)
					}
				}
				report(b, "ns/hold", holdsPerIteration*width)
			})
		}
	}
}

// isasFor returns the ISAs on which to time a queue: all that can run here, or only the
// fastest if the queue works on one lane after another.
func isasFor(queue string) []cpufeat.ISA {
	if queue != calendar.Auto && !measure.InLanes(queue) {
		return cpufeat.Available()[:1]
	}
	return cpufeat.Available()
}

func benchmarkScalar(b *testing.B, scalar baseline.Entry, model hold.Config) {
	m := scalar.New(model.Size, baseline.NewIncrements(model.Dist, model.Seed, 0))
	for b.Loop() {
		m.Run(holdsPerIteration)
	}
	report(b, "ns/hold", holdsPerIteration)
}

// report replaces ns/op by the time for one unit of work, such as an event. Each
// iteration of the benchmark does perIteration units.
func report(b *testing.B, unit string, perIteration int) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(perIteration), unit)
}

// check ends the benchmark if there is an error.
func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}
