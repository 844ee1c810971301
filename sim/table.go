package sim

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// String returns a table of the metrics and their intervals, and then the warnings.
func (r *Result) String() string { return Results{r}.String() }

// String returns a table of each metric in each scenario, with its paired difference from
// the first scenario, and then the warnings. A row has the [Metric.Preferred] figure, and says which that is.
func (rs Results) String() string {
	if len(rs) == 0 {
		return "no scenarios\n"
	}
	var (
		rows   [][]string
		legend legend
	)
	row := func(metric, scenario, difference, basis string, cells ...string) {
		if len(rs) > 1 || rs[0].Scenario != "" {
			cells = slices.Insert(cells, 0, scenario)
		}
		if len(rs) > 1 {
			cells = append(cells, difference)
		}
		rows = append(rows, slices.Concat([]string{metric}, cells, []string{basis}))
	}
	row("metric", "scenario", "minus the first", "basis", "estimate", fmt.Sprintf("±%.6g%%", 100*rs[0].Confidence), "n")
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
				difference = d.String()
			}
			row(name, r.Scenario, difference, legend.basis(m), value, halfWidth, strconv.Itoa(m.N))
		}
	}
	var text strings.Builder
	text.WriteString(align(rows) + legend.String() + rs.footer())
	for _, warning := range rs.Warnings() {
		text.WriteString("warning: " + escape.Line(warning) + "\n")
	}
	return text.String()
}

// rowOrder returns the names of the metrics. The counts of unfinished customers, which
// come last in a result, are moved up to the other metrics of their place.
func (rs Results) rowOrder() []string {
	unfinished := map[string]bool{}
	for _, r := range rs {
		for _, m := range r.Metrics {
			if m.kind == resultfile.Unfinished {
				unfinished[m.Name] = true
			}
		}
	}
	placeOf := func(name string) string { return name[:strings.LastIndexByte(name, '.')+1] }
	names, last := rs.metricNames(), map[string]int{}
	rank := placesOf(names)
	for i, name := range names {
		if !unfinished[name] {
			last[placeOf(name)] = i
		} else if before, ok := last[placeOf(name)]; ok {
			rank[name] = before
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return rank[a] - rank[b] })
	return names
}

// A legend explains the words in a table's last column.
type legend struct{ pooled, mean, batches, tooShort, never, few bool }

// basis returns a metric's words.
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
	l.pooled, l.mean = l.pooled || figure.Method == Pooled, l.mean || figure.Method == ReplicationMean
	if l.batches = l.batches || figure.Method == BatchMeans; m.Rare != nil {
		l.few = true
		return fmt.Sprintf("%s, %v", figure.Method, m.Rare)
	}
	return string(figure.Method)
}

func (l legend) String() (text string) {
	explain := func(used bool, line string) {
		if used {
			text += line + "\n"
		}
	}
	explain(l.pooled, "pooled: over the observations of all replications together.")
	explain(l.mean, "mean: of each replication's own figure.")
	explain(l.batches, "batch means: the interval comes from cutting the one replication into batches.")
	explain(l.tooShort, "too short: the one replication's batches are not independent enough for an interval; run it for longer, or run several.")
	explain(l.never, "chance below: an upper bound on the chance that a replication sees it.")
	explain(l.few, "seen in only: so few replications saw it that the interval cannot be trusted; run more.")
	return text
}

// align pads by the columns of a terminal, of which a letter may take two or none.
func align(rows [][]string) string {
	widths := columns.Widths(rows)
	var text strings.Builder
	for _, row := range rows {
		last := len(row) - 1
		for i, cell := range row[:last] {
			text.WriteString(escape.Line(cell) + columns.Pad(cell, widths[i]+2))
		}
		text.WriteString(escape.Line(row[last]) + "\n")
	}
	return text.String()
}

// metricNames returns those of all scenarios, once each.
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
	text := fmt.Sprintf("%d replications and %d events", replications, events)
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
