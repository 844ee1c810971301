// Package report writes the results of a study as one HTML page, which needs no other file, no network
// and no script.
//
// The page depends only on the study and its results, and not on the time, the machine or the
// instruction set. Its size is bounded, and it says what it leaves out.
//
// A subject is a station, a class, a class at a station, or the whole network. A measure is a kind of
// figure, such as the wait, and a metric is one measure of one subject, such as station.desk.wait. A factor
// is a key that the study sweeps, and a scenario is one combination of the factors' values.
//
// Start with [Write], in this file, which fills the template page.html with sections. Each section is
// built in a file of its own: network.go, intervals.go, curves.go, histogram.go, present.go,
// tables.go and model.go. They look up results through data.go and measure.go, put parameters into words
// with parameters.go, and draw with drawing.go, axis.go and package diagram.
//
// A product inside a sum is wrapped in float64(). That prevents a fused multiply-add, which would round
// differently on some machines.
package report

import (
	"embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/sim"
)

//go:embed page.html style.css
var files embed.FS

// A page is the data of the template page.html.
type page struct {
	Title    string
	Settings []setting
	Warnings []string
	Sections []section
}

// A setting is an entry in the summary of the run at the top of the page.
type setting struct{ Name, Value string }

// A section is a heading and its content. Any of the fields after Title may be empty.
type section struct {
	ID, Title string
	Notes     []string
	Network   *drawing
	Legend    []legendEntry
	Groups    []group
	Tables    []table
}

// A group is a row of figures under one title.
type group struct {
	Title   string
	Figures []figure
}

// Wide reports whether the figures have names and numbers beside their plots.
func (g group) Wide() bool { return len(g.Figures) > 0 && g.Figures[0].Intervals != nil }

// A figure has either a drawing or a plot of intervals. A histogram of waits also has a Share,
// the bar of the visits that did not wait. If nobody waited, it has only that.
type figure struct {
	Title, Detail string
	Share         *shareBar
	Drawing       *drawing
	Intervals     *intervalPlot
}

// Write writes the page for a study, given a result for each of its scenarios.
func Write(w io.Writer, study *modelfile.Study, results sim.Results) error {
	if len(results) == 0 || len(results) != len(study.Scenarios) {
		return errors.New("report: the results are not those of the study; give one for each of its scenarios")
	}
	layout, err := template.ParseFS(files, "page.html", "style.css")
	if err != nil {
		return err
	}
	d := newData(study, results)
	p := page{Title: study.Title, Settings: d.settings(), Warnings: d.warnings(), Sections: []section{d.network()}}
	plots := []section{d.intervals()}
	if len(results) > 1 {
		plots = []section{d.curves(), d.differences()}
	}
	for _, s := range append(plots, d.histograms(), d.numbersPresent()) {
		if len(s.Groups) > 0 {
			p.Sections = append(p.Sections, s)
		}
	}
	p.Sections = append(p.Sections, d.tables(), d.model())
	var html strings.Builder
	if err := layout.Execute(&html, p); err != nil {
		return err
	}
	// Git may give the template the line ends of Windows. Names may hold control or
	// bidirectional characters, which html/template leaves alone.
	_, err = io.WriteString(w, escape.Text(strings.ReplaceAll(html.String(), "\r\n", "\n")))
	return err
}

func (d *data) settings() []setting {
	o, first := d.study.Options, d.results[0]
	replications := withCommas(first.Replications)
	if first.Antithetic {
		replications += ", in antithetic pairs"
	}
	all := []setting{{"Replications", replications}}
	if len(d.results) > 1 {
		all = []setting{{"Scenarios", withCommas(len(d.results))}, {"Replications of each", replications}}
	}
	if o.Horizon > 0 && !math.IsInf(o.Horizon, 0) {
		all = append(all, setting{"Horizon", formatParameter(o.Horizon)})
	}
	if d.study.Scenarios[0].Model.Drain {
		all = append(all, setting{"At the horizon", "arrivals stop, and the customers in the network are served"})
	}
	all = append(all, setting{"Warm-up", formatParameter(o.Warmup)}, setting{"Seed", fmt.Sprint(first.Seed)}, setting{"Confidence", d.confidence()})
	if p := o.Precision; p.Relative > 0 {
		all = append(all, setting{"Precision asked for", fmt.Sprintf("%s%% of %s", formatParameter(100*p.Relative), joinFirst(p.Metrics, 6))})
	}
	for _, f := range d.study.Factors {
		all = append(all, setting{f.Key, joinFirst(f.Values, 12)})
	}
	return all
}

func (d *data) confidence() string { return formatParameter(100*d.results[0].Confidence) + "%" }

// basis returns the note that says how the estimates were computed.
func (d *data) basis() string {
	isPooledLoss := func(m sim.Metric) bool { return m.Pooled != nil && strings.HasSuffix(m.Name, ".loss") }
	switch r := d.results[0]; {
	case r.Replications == 1:
		return "The figures are those of one replication. Their intervals come from batch means, and are left out where it is too short for that."
	case !slices.ContainsFunc(r.Metrics, isPooledLoss): // the results come from a result file of format 1
		return "Waits and their percentiles are pooled: they are those of all customers of all replications together. " +
			"Any other figure is the mean of each replication's own."
	}
	return "Waits, sojourns, percentiles and shares are pooled: they are those of all customers of all replications together. " +
		"A count is the mean of each replication's own."
}

func (d *data) warnings() (all []string) {
	const limit = 12
	if d.results[0].Imprecise {
		all = append(all, "The run ended before it reached its precision.")
	}
	all = append(all, d.study.Warnings...)
	all = append(all, slices.DeleteFunc(d.results.Warnings(), func(w string) bool { return slices.Contains(d.study.Warnings, w) })...)
	if len(all) > limit {
		all = append(all[:limit], fmt.Sprintf("The output of --json lists %s.", counted(len(all)-limit, "more warning")))
	}
	return all
}

// joinFirst joins names with commas. If there are more than limit, it shows the first few and counts the
// rest.
func joinFirst(names []string, limit int) string {
	if len(names) <= limit {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %s more", strings.Join(names[:limit-1], ", "), withCommas(len(names)-limit+1))
}
