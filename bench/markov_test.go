package bench

import (
	"fmt"
	"testing"
	"time"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
)

// divergent is a Markov hold model whose lanes choose different operations at every step.
var divergent = hold.MarkovConfig{Chain: hold.FavorNeither.Chain(), Size: defaultSize, Seed: seed}

const markovOperations = 2000 // in each lane

// BenchmarkMarkov times an operation of the Markov hold model on every queue and on the scalar baselines.
func BenchmarkMarkov(b *testing.B) {
	for _, scalar := range []baseline.Entry{baseline.Container, baseline.Tuned} {
		b.Run(fmt.Sprintf("queue=%s/isa=scalar", scalar.Name), func(b *testing.B) {
			var w stopwatch
			for b.Loop() {
				m := scalar.NewMarkovReplications(divergent, defaultWidth, markovOperations)
				w.time(func() int64 { return int64(m.Run(markovOperations)) })
			}
			w.report(b)
		})
	}
	for _, queue := range append(calendar.Names(), calendar.Auto) {
		for _, isa := range isasFor(queue) {
			b.Run(fmt.Sprintf("queue=%s/isa=%s", queue, isa), func(b *testing.B) {
				check(b, cpufeat.Use(isa))
				q, err := calendar.New(queue, defaultWidth, divergent.Size)
				check(b, err)
				var w stopwatch
				for b.Loop() {
					m, err := hold.NewMarkov(q, divergent)
					check(b, err)
					w.time(func() int64 {
						check(b, m.Run(markovOperations))
						return m.Executed()
					})
				}
				w.report(b)
			})
		}
	}
}

// A stopwatch times only the operations of a benchmark, and not the filling of its queue.
type stopwatch struct {
	elapsed    time.Duration
	operations int64
}

func (w *stopwatch) time(run func() (operations int64)) {
	start := time.Now()
	w.operations += run()
	w.elapsed += time.Since(start)
}

func (w *stopwatch) report(b *testing.B) {
	b.ReportMetric(float64(w.elapsed)/float64(w.operations), "ns/op")
}
