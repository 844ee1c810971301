package sim

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// String returns a table of the metrics and their intervals, and then the warnings.
func (r *Result) String() string { return Results{r}.String() }

// defaultTableWidth is the number of terminal columns that [Results.String] lays its table out for.
const defaultTableWidth = 160

// String returns the [Results.Table] for a width of 160 characters.
func (rs Results) String() string { return rs.Table(defaultTableWidth) }

// Table returns the [Metric.Preferred] figure of each metric in each scenario, its paired difference
// from the first scenario, a legend, and then the warnings.
//
// Several scenarios get the first of these layouts whose rows fit in width characters:
//   - a row for each metric and a column for each scenario, with each difference beside its estimate;
//   - the same, with the differences in a second table;
//   - the long form, which has a row for each metric in each scenario.
//
// If none fits, the long form is used unless the second layout is narrower.
func (rs Results) Table(width int) string {
	if len(rs) == 0 {
		return "no scenarios\n"
	}
	var legend legend // a wide layout uses all terms of the long form, so the legend starts from those
	table := rs.longTable(&legend)
	// The second layout may exceed width if it is no wider than the long form.
	limit := max(width, maxLineWidth(table))
	if len(rs) > 1 && len(rs)*mInScenarioWidth <= limit { // a large sweep is not laid out in vain
		wide := newWideTable(rs)
		if text, ok := wide.fit(width, limit); ok {
			table = text + wide.notesText()
			wide.recordBases(&legend)
		}
	}
	var text strings.Builder
	text.WriteString(table + legend.String() + rs.footer())
	for _, warning := range rs.Warnings() {
		text.WriteString("warning: " + escape.Line(warning) + "\n")
	}
	return text.String()
}

const differenceHeading = "minus the first"

// confidenceHeading returns a heading such as "±95%".
func (rs Results) confidenceHeading() string { return fmt.Sprintf("±%.6g%%", 100*rs[0].Confidence) }

// longTable returns a row for each metric in each scenario. It records in legend the terms that it uses.
func (rs Results) longTable(legend *legend) string {
	var rows [][]string
	addRow := func(metric, scenario, difference, basis string, cells ...string) {
		if len(rs) > 1 || rs[0].Scenario != "" {
			cells = slices.Insert(cells, 0, scenario)
		}
		if len(rs) > 1 {
			cells = append(cells, difference)
		}
		rows = append(rows, slices.Concat([]string{metric}, cells, []string{basis}))
	}
	addRow("metric", "scenario", differenceHeading, "basis", "estimate", rs.confidenceHeading(), "n")
	for _, name := range rs.rowOrder() {
		for i, r := range rs {
			m, err := r.Metric(name)
			if err != nil {
				continue
			}
			value, halfWidth := m.Preferred().cells()
			if m.Rare.Never() {
				value, halfWidth = m.Rare.text(), noCell
			}
			difference := noCell
			if d, err := r.Difference(rs[0], name); i > 0 && err == nil {
				difference = legend.difference(d)
			}
			addRow(name, r.Scenario, difference, legend.basis(m), value, halfWidth, strconv.Itoa(m.N))
		}
	}
	return align(rows)
}

// rowOrder returns the names of the metrics in the order of the table's rows. A count of unfinished
// customers comes last in a result, but here it follows the other metrics with the same prefix, such
// as "station.desk.".
func (rs Results) rowOrder() []string {
	unfinished := map[string]bool{}
	for _, r := range rs {
		for _, m := range r.Metrics {
			if m.kind == resultfile.Unfinished {
				unfinished[m.Name] = true
			}
		}
	}
	prefixOf := func(name string) string { return name[:strings.LastIndexByte(name, '.')+1] }
	names, last := rs.metricNames(), map[string]int{} // last maps a prefix to the index of its latest other metric
	rank := indexByName(names)
	for i, name := range names {
		if !unfinished[name] {
			last[prefixOf(name)] = i
		} else if before, ok := last[prefixOf(name)]; ok {
			rank[name] = before
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return rank[a] - rank[b] })
	return names
}

// A legend records which terms a table uses, so that only those are explained below it.
type legend struct{ significant, pooled, mean, batches, tooShort, never, few bool }

// difference returns the cell for a paired difference, with a star if its interval excludes 0. It records the star's use.
func (l *legend) difference(d Interval) string {
	if math.Abs(d.Value) > d.HalfWidth {
		l.significant = true
		return d.String() + " *"
	}
	return d.String()
}

// basis returns the cell that says how m was estimated, with any caveat, and records the terms in it.
func (l *legend) basis(m Metric) string {
	figure := m.Preferred()
	switch {
	case m.Rare.Never():
		l.never = true
		return m.Rare.boundText()
	case figure.Method == BatchMeans && math.IsNaN(figure.HalfWidth):
		l.tooShort = true
		return "too short"
	}
	l.record(figure.Method)
	if m.Rare != nil {
		l.few = true
		return fmt.Sprintf("%s, %v", figure.Method, m.Rare)
	}
	return string(figure.Method)
}

// record notes that the table names a method.
func (l *legend) record(method Method) {
	l.pooled, l.mean = l.pooled || method == Pooled, l.mean || method == ReplicationMean
	l.batches = l.batches || method == BatchMeans
}

func (l legend) String() (text string) {
	explain := func(used bool, line string) {
		if used {
			text += line + "\n"
		}
	}
	explain(l.significant, "*: the interval of the paired difference excludes 0.")
	explain(l.pooled, "pooled: over the observations of all replications together.")
	explain(l.mean, "mean: of each replication's own figure.")
	explain(l.batches, "batch means: the interval comes from cutting the one replication into batches.")
	explain(l.tooShort, "too short: the one replication's batches are too correlated, or have too little data, for an interval; run it for longer, or run several.")
	explain(l.never, "chance below: an upper bound on the chance that a replication sees the event.")
	explain(l.few, "seen in only N: so few replications saw the event that the interval cannot be trusted; run more.")
	return text
}

// align lays out rows in left-aligned columns. It pads by terminal cells, of which a character may
// take two or none.
func align(rows [][]string) string {
	widths := columns.Widths(rows)
	var text strings.Builder
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			line.WriteString(escape.Line(cell) + columns.Pad(cell, widths[i]+2))
		}
		text.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	return text.String()
}

// maxLineWidth returns the number of terminal cells in the longest line of text.
func maxLineWidth(text string) (width int) {
	for line := range strings.SplitSeq(text, "\n") {
		width = max(width, columns.Width(line))
	}
	return width
}

// metricNames returns the names of the metrics of all scenarios, without repeats.
func (rs Results) metricNames() (names []string) {
	seen := map[string]bool{}
	for _, r := range rs {
		for _, m := range r.Metrics {
			if !seen[m.Name] {
				names, seen[m.Name] = append(names, m.Name), true
			}
		}
	}
	return names
}

func (rs Results) footer() string {
	var replications, events int64
	for _, r := range rs {
		replications, events = replications+int64(r.Replications), events+r.Events
	}
	text := plural.Count(replications, "replication") + " and " + plural.Count(events, "event")
	if rs[0].Shard != (Shard{}) {
		text += " of shard " + rs[0].Shard.String()
	}
	switch rs[0].Path {
	case Lanes:
		text += ", in lanes (" + rs[0].ISA + ")"
	case Scalar:
		text += ", as scalar Go"
	}
	text += "\n"
	if rs[0].Imprecise {
		text += "The run ended before it reached its precision.\n"
	}
	return text
}
