package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
)

// An intervalPlot is a table with a small picture of an interval in each row, so that the browser lays
// out the names. Its coordinates are percentages of the picture's width.
type intervalPlot struct {
	Rows  []intervalRow
	Ticks []tick
	Zero  float64 // the position of 0
}

type intervalRow struct {
	Name            string
	Value           value
	Drawn           bool    // the estimate is finite
	Low, Mean, High float64 // the positions of the interval's ends and of the estimate
	Unclear         bool    // a difference whose interval covers 0
}

type tick struct {
	At    float64
	Label string
}

const (
	maxRows        = 20 // of a plot
	maxDifferences = 12
	maxNameColumns = 36
)

// newIntervalPlot returns a plot with a row for each estimate. If differences is set, the axis
// includes 0, and an interval that covers 0 is marked.
func newIntervalPlot(names []string, estimates []estimate, differences bool) *intervalPlot {
	a := axisFor(estimates, differences, 4)
	p := &intervalPlot{Zero: a.place(0, 0, 100)}
	ticks, longest := a.ticks(), 0
	for _, x := range ticks {
		longest = max(longest, columns.Width(a.label(x)))
	}
	// Only one tick in every few gets a label, so that the labels fit on a narrow page.
	every := 1 + (longest+2)*(len(ticks)-1)/20
	for i, x := range ticks {
		t := tick{At: a.place(x, 0, 100)}
		if fromZero := int(min(a.first, 0)) + i; fromZero%min(every, max(len(ticks)/2, 1)) == 0 {
			t.Label = a.label(x)
		}
		p.Ticks = append(p.Ticks, t)
	}
	for i, e := range estimates {
		row := intervalRow{Name: columns.Clip(names[i], maxNameColumns), Value: valueOf(e), Drawn: finite(e.Value)}
		if low, high := intervalEnds(e); row.Drawn {
			row.Low, row.Mean, row.High = a.place(low, 0, 100), a.place(e.Value, 0, 100), a.place(high, 0, 100)
			row.Unclear = differences && (math.IsNaN(e.HalfWidth) || e.Covers(0))
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

// intervals returns the section that plots each measure of a single scenario, with a row for each
// subject.
func (d *data) intervals() section {
	s := section{ID: "intervals", Title: "Estimates and intervals", Notes: []string{
		fmt.Sprintf("A dot is an estimate, and its bar the %s confidence interval, which may be too narrow to see. "+
			"A measure that is 0 everywhere has no plot.", d.confidence()),
		d.basis(),
	}}
	for _, kind := range []string{class, station, visit, network} {
		var figures []figure
		all := d.ofKind(kind)
		for _, m := range measuresOf(all...) {
			subjects := slices.DeleteFunc(slices.Clone(all), func(s *subject) bool { return !slices.Contains(s.measures, m.key) })
			if !m.plotted || !slices.ContainsFunc(subjects, func(s *subject) bool { return d.peak(s.metric(m.key)) > 0 }) {
				continue
			}
			rankBy, chosen := m.key, "highest"
			if rankBy == "service_level" { // the highest service levels are the least interesting
				rankBy, chosen = "wait", "longest waits"
			}
			if len(subjects) > maxRows {
				m.detail += fmt.Sprintf("; the %d %s of %s", maxRows, chosen, withCommas(len(subjects)))
			}
			var names []string
			var estimates []estimate
			for _, s := range d.highest(subjects, rankBy, maxRows) {
				names, estimates = append(names, s.name), append(estimates, d.estimate(0, s.metric(m.key)))
			}
			figures = append(figures, figure{Title: m.title, Detail: m.detail, Intervals: newIntervalPlot(names, estimates, false)})
		}
		if len(figures) > 0 {
			s.Groups = append(s.Groups, group{headings[kind], figures})
		}
	}
	return s
}

// differences returns the section that plots each scenario's paired difference from the first.
func (d *data) differences() section {
	s := section{ID: "differences", Title: "Paired differences", Notes: []string{
		fmt.Sprintf("Each scenario minus the first, %s, with their replications paired. A row is named by its %s. "+
			"A hollow dot marks a %s interval that covers 0: the run cannot tell that scenario from the first.",
			d.results[0].Scenario, strings.Join(d.keys(), " and "), d.confidence()),
	}}
	scenarios := evenlySpaced(len(d.results), maxDifferences+1)[1:]
	if others := len(d.results) - 1; others > len(scenarios) {
		s.Notes = append(s.Notes, fmt.Sprintf("The plots have %d of the %s other scenarios, evenly spaced. The output of --json has all.", len(scenarios), withCommas(others)))
	}
	d.plotSubjects(&s, func(metric string) figure {
		var names []string
		var estimates []estimate
		for _, i := range scenarios {
			difference, err := d.results[i].Difference(d.results[0], metric)
			if err != nil { // one of the two has no such metric
				difference.Value = math.NaN()
			}
			names, estimates = append(names, strings.Join(d.values(i), ", ")), append(estimates, estimate{Interval: difference})
		}
		return figure{Intervals: newIntervalPlot(names, estimates, true)}
	})
	return s
}
