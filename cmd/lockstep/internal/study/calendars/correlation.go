package calendars

import (
	"errors"
	"fmt"

	"gonum.org/v1/plot/plotter"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/chart"
	"github.com/lockstep/lockstep/hold"
)

// lean makes up to three operations in four of one kind. In a run as long as its size
// a queue then grows or shrinks by about half, and few lanes run empty.
const lean = 0.5

// sweeps is the counterpart of Figures 11 to 14.
type sweeps struct{ equal, growing, shrinking sweep }

type sweep struct {
	name, legend string
	chains       []hold.Chain
	trials       []*trial // by chain
}

func planSweeps(b *bench) sweeps {
	plan := func(name, legend string, lean float64) sweep {
		w := sweep{name: name, legend: legend, chains: hold.Sweep(Paper.Correlations, lean)}
		for _, chain := range w.chains {
			subject := fmt.Sprintf("%s, rho %+.2f", name, chain.Correlation())
			t := b.addMarkov(subject, hold.MarkovConfig{Chain: chain, Size: Paper.SweepSize}, Paper.SweepOperations)
			t.long, w.trials = true, append(w.trials, t)
		}
		return w
	}
	return sweeps{plan("equal", "alpha = beta", 0), plan("growing", "alpha < beta: grows", lean), plan("shrinking", "alpha > beta: shrinks", -lean)}
}

func (all sweeps) write(s *study.Study) error {
	rows := markovHeader("sweep")
	for _, w := range []sweep{all.equal, all.growing, all.shrinking} {
		for i, t := range w.trials {
			rows = append(rows, markovRows(w.name, w.chains[i], Paper.SweepSize, Paper.SweepOperations, t, s.ISA)...)
		}
	}
	setting := fmt.Sprintf("%d operations from %d events, %s, %d lanes", Paper.SweepOperations, Paper.SweepSize, s.ISA, Paper.LongLanes)
	return errors.Join(
		s.WriteTable("correlation.csv", rows),
		s.WritePlot("correlation-equal.svg", ranges(setting, all.equal)),
		s.WritePlot("correlation-unequal.svg", ranges(setting, all.growing, all.shrinking)),
		s.WritePlot("correlation-calendarqueue.svg", all.curves(setting, "heap", "binaryheap", "calendarqueue")),
		s.WritePlot("correlation-henriksen.svg", all.curves(setting, "heap", "henriksen", "splay", "pagoda")),
	)
}

func ranges(setting string, shown ...sweep) chart.Rows {
	c := chart.Rows{Title: "Range of times over correlations from -0.99 to 0.99\n" + setting + listNote, X: perOperation}
	for _, w := range shown {
		c.Series = append(c.Series, w.legend)
	}
	c.Subjects = byQueue(func(queue string) [][]float64 {
		values := make([][]float64, len(shown))
		for i, w := range shown {
			for _, t := range w.trials {
				values[i] = append(values[i], t.ns(queue))
			}
		}
		return values
	})
	return c
}

func (all sweeps) curves(setting string, queues ...string) chart.Curves {
	c := chart.Curves{
		Title: "Time against correlation\n" + setting, X: "correlation, alpha + beta - 1", Y: perOperation,
		Solid: all.growing.legend, Dashed: all.shrinking.legend,
	}
	for _, queue := range queues {
		c.Subjects = append(c.Subjects, chart.Curve{Name: queue, Solid: all.growing.line(queue), Dashed: all.shrinking.line(queue)})
	}
	return c
}

func (w sweep) line(queue string) (points plotter.XYs) {
	for i, t := range w.trials {
		points = append(points, plotter.XY{X: w.chains[i].Correlation(), Y: t.ns(queue)})
	}
	return points
}
