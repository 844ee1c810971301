package calendars

import (
	"errors"
	"fmt"

	"gonum.org/v1/plot/plotter"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/chart"
	"github.com/lockstep/lockstep/hold"
)

// sweepLean says how far the growing sweep favours insertions, and the shrinking sweep deletions;
// see [hold.Sweep]. With it, up to three operations in four are of one kind. A run of as many
// operations as the queue has events then changes the size by about half, and few lanes run empty.
const sweepLean = 0.5

// sweeps holds the experiments on correlation, the counterpart of the paper's Figures 11 to 14.
type sweeps struct{ equal, growing, shrinking sweep }

// A sweep is a series of trials of the Markov hold model, with rising correlation between one
// operation and the next.
type sweep struct {
	name, legend string
	chains       []hold.Chain
	trials       []*trial // one for each chain
}

func planSweeps(set *trialSet) sweeps {
	plan := func(name, legend string, lean float64) sweep {
		w := sweep{name: name, legend: legend, chains: hold.Sweep(Paper.Correlations, lean)}
		for _, chain := range w.chains {
			label := fmt.Sprintf("%s, rho %+.2f", name, chain.Correlation())
			t := markovTrial(label, hold.MarkovConfig{Chain: chain, Size: Paper.SweepSize, Seed: set.seed}, Paper.SweepOperations)
			t.longQueues = true
			w.trials = append(w.trials, set.add(t))
		}
		return w
	}
	return sweeps{plan("equal", "alpha = beta", 0), plan("growing", "alpha < beta: grows", sweepLean), plan("shrinking", "alpha > beta: shrinks", -sweepLean)}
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
		s.WritePlot("correlation-equal.svg", rangeChart(setting, all.equal)),
		s.WritePlot("correlation-unequal.svg", rangeChart(setting, all.growing, all.shrinking)),
		s.WritePlot("correlation-calendarqueue.svg", all.curveChart(setting, "heap", "binaryheap", "calendarqueue")),
		s.WritePlot("correlation-henriksen.svg", all.curveChart(setting, "heap", "henriksen", "splay", "pagoda")),
	)
}

// rangeChart shows the range of each queue's times in each of the sweeps. setting is the title's
// second line.
func rangeChart(setting string, shown ...sweep) chart.Rows {
	c := chart.Rows{Title: "Range of times over correlations from -0.99 to 0.99\n" + setting + listWidthNote, X: nsPerOpLabel}
	for _, w := range shown {
		c.Series = append(c.Series, w.legend)
	}
	c.Rows = rowsByQueue(func(queue string) [][]float64 {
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

// curveChart shows the named queues' times against correlation, in the growing and the shrinking
// sweep.
func (all sweeps) curveChart(setting string, queues ...string) chart.Curves {
	c := chart.Curves{
		Title: "Time against correlation\n" + setting, X: "correlation, alpha + beta - 1", Y: nsPerOpLabel,
		Solid: all.growing.legend, Dashed: all.shrinking.legend,
	}
	for _, queue := range queues {
		c.Curves = append(c.Curves, chart.Curve{Name: queue, Solid: all.growing.points(queue), Dashed: all.shrinking.points(queue)})
	}
	return c
}

// points returns the named queue's time at each correlation.
func (w sweep) points(queue string) (points plotter.XYs) {
	for i, t := range w.trials {
		points = append(points, plotter.XY{X: w.chains[i].Correlation(), Y: t.ns(queue)})
	}
	return points
}
