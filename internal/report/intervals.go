package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/columns"
	"github.com/lockstep/lockstep/sim"
)

// An intervalPlot is a table with a small picture in each row, so that the browser
// sets the names. Its places are percentages of the picture's width.
type intervalPlot struct {
	Rows  []intervalRow
	Ticks []tick
	Zero  float64
}

type intervalRow struct {
	Name            string
	Value           value
	Drawn           bool
	Low, Mean, High float64
	Unclear         bool // a difference whose interval covers 0
}

type tick struct {
	At    float64
	Label string
}

const (
	mostRows        = 20 // of a plot
	mostDifferences = 12
	mostNameColumns = 48
)

func newIntervalPlot(names []string, estimates []sim.Estimate, differences bool) *intervalPlot {
	a := axisFor(append(slices.Clone(estimates), sim.Estimate{}), differences, 3)
	p := &intervalPlot{Zero: a.place(0, 0, 100)}
	ticks := a.ticks()
	for i, x := range ticks {
		t := tick{At: a.place(x, 0, 100)}
		if len(short(a.step))*len(ticks) <= 12 || i == 0 || i == len(ticks)-1 {
			t.Label = minus(short(x))
		}
		p.Ticks = append(p.Ticks, t)
	}
	for i, e := range estimates {
		row := intervalRow{Name: columns.Clip(names[i], mostNameColumns), Value: valueOf(e), Drawn: finite(e.Mean)}
		if low, high := ends(e); row.Drawn {
			row.Low, row.Mean, row.High = a.place(low, 0, 100), a.place(e.Mean, 0, 100), a.place(high, 0, 100)
			row.Unclear = differences && (e.N < 2 || e.Covers(0))
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

// intervals plots each measure of a single scenario, with a row for each subject.
func (d *data) intervals() section {
	s := section{ID: "intervals", Title: "Means and intervals", Notes: []string{
		fmt.Sprintf("A dot is the mean over the replications, and its bar the %s confidence interval, which may be too narrow to see. "+
			"A measure that is 0 everywhere has no plot.", d.confidence()),
	}}
	var figures []figure
	for _, kind := range []string{class, station, network} {
		all := d.ofKind(kind)
		for _, m := range measuresOf(all...) {
			subjects := slices.DeleteFunc(slices.Clone(all), func(s *subject) bool { return !slices.Contains(s.measures, m.key) })
			if !m.plotted || !slices.ContainsFunc(subjects, func(s *subject) bool { return d.peak(s.metric(m.key)) > 0 }) {
				continue
			}
			if len(subjects) > mostRows {
				m.detail += fmt.Sprintf("; the %d highest of %s", mostRows, count(len(subjects)))
			}
			var names []string
			var estimates []sim.Estimate
			for _, s := range d.highest(subjects, m.key, mostRows) {
				names, estimates = append(names, s.name), append(estimates, d.metric(0, s.metric(m.key)).Estimate)
			}
			figures = append(figures, figure{Title: m.title, Detail: m.detail, Intervals: newIntervalPlot(names, estimates, false)})
		}
	}
	if len(figures) > 0 {
		s.Groups = []group{{Figures: figures}}
	}
	return s
}

// differences plots how far each scenario is from the first.
func (d *data) differences() section {
	s := section{ID: "differences", Title: "Paired differences", Notes: []string{
		fmt.Sprintf("Each scenario minus the first, %s, replication by replication. A row is named by its %s. "+
			"A hollow dot marks a %s interval that covers 0: the run cannot tell that scenario from the first.",
			d.results[0].Scenario, strings.Join(d.keys(), " and "), d.confidence()),
	}}
	scenarios := spread(len(d.results), mostDifferences+1)[1:]
	if others := len(d.results) - 1; others > len(scenarios) {
		s.Notes = append(s.Notes, fmt.Sprintf("The plots have %d of the %s other scenarios, evenly spaced. The output of --json has all.", len(scenarios), count(others)))
	}
	d.plotSubjects(&s, func(metric string) figure {
		var names []string
		var estimates []sim.Estimate
		for _, i := range scenarios {
			difference, err := d.results[i].Minus(d.results[0], metric)
			if err != nil { // one of the two has no such metric
				difference = missing
			}
			names, estimates = append(names, strings.Join(d.values(i), ", ")), append(estimates, difference)
		}
		return figure{Intervals: newIntervalPlot(names, estimates, true)}
	})
	return s
}
