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

// Each axis is swept with the others at their usual values, and the width at
// the smallest size too.
const (
	usualSize  = 100
	usualWidth = 64
	seed       = 1
)

var (
	sizes  = []int{10, 30, 100, 1000}
	widths = []int{1, 3, 8, 13, 100, 512}
	dists  = []hold.Dist{hold.Erlang4, hold.H2}
)

// holdsPerRound is enough to hide the cost of a call and of b.Loop.
const holdsPerRound = 64

func BenchmarkHold(b *testing.B) {
	var models []hold.Config
	for _, size := range sizes {
		models = append(models, hold.Config{Size: size, Dist: hold.Exponential, Seed: seed})
	}
	for _, dist := range dists {
		models = append(models, hold.Config{Size: usualSize, Dist: dist, Seed: seed})
	}
	for _, model := range models {
		for _, scalar := range []baseline.Entry{baseline.Container, baseline.Tuned} {
			b.Run(name(scalar.Name, model, 1, "scalar"), func(b *testing.B) { benchmarkScalar(b, scalar, model) })
		}
		for _, queue := range calendar.Names() {
			if own, ok := baseline.Own(queue); ok {
				b.Run(name(queue, model, 1, "scalar"), func(b *testing.B) { benchmarkScalar(b, own, model) })
			}
		}
		everyQueue(b, model, usualWidth)
	}
	for _, width := range widths {
		for _, size := range []int{sizes[0], usualSize} {
			everyQueue(b, hold.Config{Size: size, Dist: hold.Exponential, Seed: seed}, width)
		}
	}
}

func name(queue string, model hold.Config, width int, isa string) string {
	return fmt.Sprintf("queue=%s/size=%d/width=%d/dist=%s/isa=%s", queue, model.Size, width, model.Dist, isa)
}

func everyQueue(b *testing.B, model hold.Config, width int) {
	for _, queue := range calendar.Names() {
		if width != usualWidth && !measure.InLanes(queue) {
			continue
		}
		for _, isa := range isasFor(queue) {
			b.Run(name(queue, model, width, isa.String()), func(b *testing.B) {
				check(b, cpufeat.Use(isa))
				q, err := calendar.New(queue, width, model.Size)
				check(b, err)
				m, err := hold.New(q, model)
				check(b, err)
				for b.Loop() {
					if err := m.Run(holdsPerRound); err != nil {
						b.Fatal(err)
					}
				}
				report(b, "ns/hold", holdsPerRound*width)
			})
		}
	}
}

// isasFor returns only the fastest for a queue that has no vector form.
func isasFor(queue string) []cpufeat.ISA {
	if queue != calendar.Auto && !measure.InLanes(queue) {
		return cpufeat.Available()[:1]
	}
	return cpufeat.Available()
}

func benchmarkScalar(b *testing.B, scalar baseline.Entry, model hold.Config) {
	m := scalar.New(model.Size, baseline.NewIncrements(model.Dist, model.Seed, 0))
	for b.Loop() {
		m.Run(holdsPerRound)
	}
	report(b, "ns/hold", holdsPerRound)
}

// report replaces ns/op by the time for each of the units of work in a round.
func report(b *testing.B, unit string, perRound int) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(perRound), unit)
}

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}
